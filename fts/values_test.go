package fts_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestEachValueOfACellIsAKeyword(t *testing.T) {
	corpus := testindex.Corpus{Columns: []fts.Column{{Name: "tags", Analyzer: analysis.Keyword()}}}
	b := corpus.Builder(t, fts.Options{})
	require.NoError(t, b.AddValues(0, 0, []byte("red"), nil, []byte("dark blue"), []byte("red")))
	require.NoError(t, b.AddValues(0, 1))
	require.ErrorIs(t, b.AddValues(0, 1, []byte("a"), []byte("b")), fts.ErrDocOrder)
	data, _, err := b.Finish()
	require.NoError(t, err)

	r := corpus.Open(t, data)
	got := map[string][]testindex.Posting{}
	for term, err := range r.Columns()[0].Terms(nil) {
		require.NoError(t, err)
		got[string(term.Text)] = testindex.ReadAll(t, r.Columns()[0].Postings(term))
	}
	require.Equal(t, map[string][]testindex.Posting{"red": {{Doc: 0, Freq: 2}}, "dark blue": {{Doc: 0, Freq: 1}}}, got)
	require.EqualValues(t, 2, r.Documents())
}

// Under ascii, values are as one text with spaces between, but for their positions. Some
// cells are too large for a batch.
func TestValuesAndListsGiveTheBlobOfTheirText(t *testing.T) {
	rng := testutil.Rand(1)
	cells := make([][][]byte, 20_000)
	batch := fts.Batch{Offsets: []int32{0}, Lists: []int32{0}}
	for doc := range cells {
		count := rng.IntN(5)
		if doc%7000 == 6999 {
			count = 100_000
		}
		for range count {
			value := strings.Repeat(fmt.Sprintf("w%d x", rng.IntN(500)), rng.IntN(3))
			cells[doc] = append(cells[doc], []byte(value))
			batch.Data = append(batch.Data, value...)
			batch.Offsets = append(batch.Offsets, int32(len(batch.Data)))
		}
		batch.Lists = append(batch.Lists, int32(len(batch.Offsets)-1))
	}
	corpus := testindex.Lines(len(cells), func(doc int) string { return string(bytes.Join(cells[doc], []byte(" "))) })
	want, _ := corpus.Build(t, fts.Options{})

	for _, threads := range []int{1, 2} {
		b := corpus.Builder(t, fts.Options{Threads: threads, Memory: blob.MinMemory})
		for doc, values := range cells {
			require.NoError(t, b.AddValues(0, uint32(doc), values...))
		}
		got, _, err := b.Finish()
		require.NoError(t, err)
		require.True(t, bytes.Equal(want, got))

		require.NoError(t, b.Reset(t.Context()))
		require.NoError(t, b.AddBatch(0, 0, batch))
		got, _, err = b.Finish()
		require.NoError(t, err)
		require.True(t, bytes.Equal(want, got))
	}

	corpus = testindex.Lines(len(cells), func(doc int) string { return string(bytes.Join(cells[doc], []byte(testindex.NextValue))) })
	corpus.Columns[0].Positions = true
	b := corpus.Builder(t, fts.Options{Threads: 2})
	require.NoError(t, b.AddBatch(0, 0, batch))
	got, _, err := b.Finish()
	require.NoError(t, err)
	corpus.RequireHeldBy(t, corpus.Open(t, got), blob.Pruning{})
}

func TestListsThatLeaveTheirValuesAreRefused(t *testing.T) {
	b := testindex.Lines(0, nil).Builder(t, fts.Options{})
	for _, lists := range [][]int32{{-1, 1}, {0, 3}, {0, 2, 1}} {
		require.ErrorIs(t, b.AddBatch(0, 0, fts.Batch{Data: []byte("ab"), Offsets: []int32{0, 1, 2}, Lists: lists}), fts.ErrBatch)
	}
	_, stats, err := b.Finish()
	require.NoError(t, err)
	require.Zero(t, stats.Documents)
}
