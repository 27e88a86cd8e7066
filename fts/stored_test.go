package fts_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var storedBody = testindex.Corpus{Columns: []fts.Column{{Name: "body", Analyzer: analysis.ASCII(), Stored: true}}}

func TestAnyOptionsGiveTheSameStoredText(t *testing.T) {
	for seed := range 12 {
		rng := testutil.Rand(seed)
		o := fts.Options{Pruning: randomPruning(rng)}
		corpus := testindex.Random(rng, 3000, seed%4 == 0)
		if seed%3 == 0 {
			corpus = corpus.WithPositions(rng)
		}
		corpus = corpus.WithStored(rng)
		want, _ := corpus.Build(t, o)
		corpus.RequireHeldBy(t, corpus.Open(t, want), o.Pruning)
		o.Memory = blob.MinMemory << rng.IntN(4)
		got, _ := corpus.Finish(t, randomBuilder(t, rng, corpus, o))
		require.True(t, bytes.Equal(want, got), "seed %d", seed)
	}
}

func finishStored(t *testing.T, b *fts.Builder) (cells [][]string) {
	data, _, err := b.Finish()
	require.NoError(t, err)
	r := storedBody.Open(t, data)
	for doc := range r.Documents() {
		values, err := r.Columns()[0].Stored(doc)
		require.NoError(t, err)
		var cell []string
		for _, value := range values {
			cell = append(cell, string(value))
		}
		cells = append(cells, cell)
	}
	return cells
}

func TestAnAbsentCellIsNotAnEmptyOne(t *testing.T) {
	b := storedBody.Builder(t, fts.Options{})
	require.NoError(t, b.AddDoc(0, 1, nil))
	require.NoError(t, b.AddValues(0, 2))
	require.NoError(t, b.AddValues(0, 3, nil, []byte("\xff"), nil))
	batch := fts.Batch{Data: []byte("anullb"), Offsets: []int32{0, 1, 5, 5, 6}, Validity: []byte{0b1101}}
	require.NoError(t, b.AddBatch(0, 4, batch))
	batch.Lists = []int32{0, 1, 2, 2, 4}
	require.NoError(t, b.AddBatch(0, 8, batch))
	require.NoError(t, b.EnsureDocuments(13))
	require.Equal(t, [][]string{
		nil, {""}, nil, {"", "\xff", ""},
		{"a"}, nil, {""}, {"b"},
		{"a"}, {""}, nil, {"", "b"},
		nil,
	}, finishStored(t, b))
}

func TestResetForgetsStoredText(t *testing.T) {
	b := storedBody.Builder(t, fts.Options{})
	require.NoError(t, b.AddDoc(0, 0, []byte("old")))
	require.NoError(t, b.Reset(t.Context()))
	require.NoError(t, b.AddDoc(0, 1, []byte("new")))
	require.Equal(t, [][]string{nil, {"new"}}, finishStored(t, b))
}

func TestWhatCannotBeStoredIsRefused(t *testing.T) {
	for want, c := range map[string]fts.Column{
		"neither indexed nor stored": {Name: "a", Unindexed: true},
		"cannot keep positions":      {Name: "a", Unindexed: true, Stored: true, Positions: true},
	} {
		err := second(storedBody.Builder(t, fts.Options{}).RegisterColumn(c))
		require.ErrorIs(t, err, blob.ErrSchema)
		require.ErrorContains(t, err, want)
	}
	infino := testindex.Corpus{}.Builder(t, fts.Options{Format: blob.Infino})
	require.ErrorContains(t, storedBody.Register(infino), "the infino format cannot hold stored text")

	b := storedBody.Builder(t, fts.Options{})
	require.ErrorIs(t, b.AddTokens(0, 0, []fts.Token{{Text: []byte("a")}}), blob.ErrSchema)
	const tooMany = blob.MaxStoredValues + 1
	require.ErrorIs(t, b.AddBatch(0, 0, fts.Batch{Offsets: make([]int32, tooMany+1), Lists: []int32{0, tooMany}}), blob.ErrLimit)
	require.NoError(t, b.AddDoc(0, 0, []byte("b")))
	require.Equal(t, [][]string{{"b"}}, finishStored(t, b))
}

func TestHundredsOfStoredColumnsShareOneScratchFile(t *testing.T) {
	corpus := testindex.Corpus{Documents: 20}
	for i := range 400 {
		corpus.Columns = append(corpus.Columns, fts.Column{Name: fmt.Sprint(i), Analyzer: analysis.ASCII(), Stored: true, Unindexed: i > 0})
	}
	rng := testutil.Rand(1)
	for doc := range corpus.Documents {
		row := testindex.Row{Doc: doc}
		for range corpus.Columns {
			row.Cells = append(row.Cells, testindex.Noise(rng, rng.IntN(400)))
		}
		corpus.Rows = append(corpus.Rows, row)
	}
	dir := t.TempDir()
	data, _ := corpus.Build(t, fts.Options{Memory: blob.MinMemory, ScratchDir: dir, KeepScratch: true})
	corpus.RequireHeldBy(t, corpus.Open(t, data), blob.Pruning{})
	require.Len(t, testutil.Names(t, dir), 1)
}
