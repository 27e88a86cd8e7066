package blob_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/bulk"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var (
	markBlock       = bulk.MarkBlock.(func(*blob.Cursor, []uint64, uint32, uint32) uint32)
	appendPositions = bulk.AppendPositions.(func(*blob.Cursor, []uint32, []uint32, []uint32) ([]uint32, uint32))
)

func TestMarkBlockMarksWhatTheListHas(t *testing.T) {
	t.Parallel()
	const documents = 30_000
	rng := testutil.Rand(1)
	corpus := testindex.Lines(documents, func(doc int) (text string) {
		for _, oneIn := range []int{1, 2, 3, 4, 20, 1000} {
			if rng.IntN(oneIn*(1+doc/3000%2*9)) == 0 { // dense and sparse in turns
				text += fmt.Sprintf("w%d ", oneIn)
			}
		}
		return text
	})
	model := corpus.Model(0, blob.Pruning{})
	for _, format := range formats {
		column := corpus.Open(t, build(t, corpus, format)).Columns()[0]
		for term, err := range column.Terms(nil) {
			require.NoError(t, err)
			want := model.Postings[string(term.Text)]
			cursor := column.Postings(term)
			for first, next := uint32(0), uint32(0); first < documents; {
				marks := make([]uint64, 1+rng.IntN(60))
				end := first + 64*uint32(len(marks))
				for next = max(next, first); next < end; {
					next = markBlock(cursor, marks, first, next)
				}
				wantMarks := make([]uint64, len(marks))
				for ; len(want) > 0 && want[0].Doc < end; want = want[1:] {
					wantMarks[(want[0].Doc-first)/64] |= 1 << ((want[0].Doc - first) % 64)
				}
				require.Equal(t, wantMarks, marks, "%s from %d", term.Text, first)
				if len(want) > 0 && rng.IntN(3) == 0 {
					require.True(t, cursor.Advance(end))
					require.Equal(t, want[0], testindex.Posting{Doc: cursor.Doc(), Freq: cursor.Freq()})
				}
				first = end
			}
			require.NoError(t, cursor.Err())
		}
	}
}

func TestAppendPositionsGivesThoseOfEachPick(t *testing.T) {
	t.Parallel()
	corpus := longLists().Slice(0, 5000)
	column := corpus.Open(t, build(t, corpus, blob.Compact)).Columns()[0]
	model := corpus.Model(0, blob.Pruning{})
	rng := testutil.Rand(3)
	for term, err := range column.Terms(nil) {
		require.NoError(t, err)
		postings, positions := model.Postings[string(term.Text)], model.Positions[string(term.Text)]
		cursor := column.Postings(term)
		for at := 0; at < len(postings); at += 1 + rng.IntN(100) {
			require.True(t, cursor.Advance(postings[at].Doc))
			want := []uint32{7}
			var places, lifts []uint32
			var wantHighest uint32
			for place := 0; place < len(cursor.BlockDocs()); place += 1 + rng.IntN(4) {
				lift := rng.Uint32()
				places, lifts = append(places, uint32(place)), append(lifts, lift)
				for _, position := range positions[at+place] {
					want, wantHighest = append(want, position+lift), max(wantHighest, position)
				}
			}
			got, highest := appendPositions(cursor, []uint32{7}, places, lifts)
			require.True(t, slices.Equal(want, got) && highest == wantHighest, "%s at %d", term.Text, at)
			require.Equal(t, positions[at], cursor.Positions())
		}
	}
}

// After enough lookups a reader turns to another index of the dictionary.
func TestEveryTermIsFoundAndNoneBetween(t *testing.T) {
	t.Parallel()
	rng := testutil.Rand(4)
	corpus := testindex.Lines(4000, func(int) string {
		var text strings.Builder
		for range 6 {
			start := []string{"", "a", "alongersharedstart"}[rng.IntN(3)]
			text.WriteString(strings.Repeat(fmt.Sprintf("%s%x ", start, rng.IntN(1<<rng.IntN(16))), 1+rng.IntN(2)))
		}
		return text.String()
	})
	for _, corpus.Columns[0].Positions = range []bool{false, true} {
		column := corpus.Open(t, build(t, corpus, blob.Compact)).Columns()[0]
		for listed, err := range column.Terms(nil) {
			require.NoError(t, err)
			require.Equal(t, listed, lookup(t, column, string(listed.Text)))
			for _, ending := range []string{"\x00", "z"} {
				_, found, err := column.Lookup([]byte(string(listed.Text) + ending))
				require.True(t, err == nil && !found, "%s", listed.Text)
			}
		}
	}
}

// A second read of a page takes only a part of it, and must check that as well.
func TestBytesThatChangeInMemoryAfterTheirCheckGiveNoWrongPosting(t *testing.T) {
	t.Parallel()
	corpus := testindex.Lines(6000, func(doc int) string { return fmt.Sprintf("a%d b%d", doc%100, doc*doc%4001) })
	data := build(t, corpus, blob.Compact)
	column := corpus.Open(t, data).Columns()[0]
	var terms []blob.Term
	var want [][]testindex.Posting
	for term, err := range column.Terms([]byte("a")) {
		require.NoError(t, err)
		terms, want = append(terms, term), append(want, testindex.ReadAll(t, column.Postings(term)))
	}
	refusals := 0
	for at := 0; at < len(data); at += 97 {
		data[at] ^= 4
		for i, term := range terms {
			var got []testindex.Posting
			cursor := column.Postings(term)
			for cursor.Next() {
				got = append(got, testindex.Posting{Doc: cursor.Doc(), Freq: cursor.Freq()})
			}
			if cursor.Err() != nil {
				require.ErrorIs(t, cursor.Err(), blob.ErrCorrupt)
				refusals++
			} else {
				require.True(t, slices.Equal(want[i], got), "byte %d", at)
			}
		}
		data[at] ^= 4
	}
	require.Greater(t, refusals, 100)
}
