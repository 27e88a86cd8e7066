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
)

// manyDocs has lists that span several jobs, and lengths with gaps of a block and of a stripe.
var manyDocs = testindex.Lines(220_000, func(doc int) string {
	if doc%5000 < 300 || doc > 60_000 && doc < 135_000 {
		return ""
	}
	return fmt.Sprintf("all third%d some%d only%x", doc%3, doc%50, uint32(doc)*2654435761)
})

func TestLongListsHaveTheSameBytesOnAnyNumberOfCores(t *testing.T) {
	for _, o := range []fts.Options{{}, {Format: blob.Infino}, {Pruning: blob.Pruning{MaxDocShare: 0.5}}} {
		o.Threads = 1
		want, wantStats := manyDocs.Build(t, o)
		require.NoError(t, manyDocs.Open(t, want).Verify(t.Context()))
		for threads, laneBytes := range map[int]int{3: 1 << 20, 32: 16 << 20} {
			o.Threads = threads
			b := manyDocs.Builder(t, o)
			b.Shrink(threads, laneBytes)
			got, stats := manyDocs.Finish(t, b)
			require.True(t, bytes.Equal(want, got), "%+v", o)
			require.Equal(t, counts(wantStats), counts(stats))
			require.Equal(t, threads == 3, stats.Runs > 0)
		}
	}
}

func TestAnIDOfVeryManyDocumentsNamesTheFirstTwo(t *testing.T) {
	b := small.Builder(t, fts.Options{Threads: 4})
	for doc := range uint32(100_000) {
		require.NoError(t, b.SetID(doc+5, []byte("the same")))
	}
	_, _, err := b.Finish()
	require.Equal(t, &blob.DuplicateIDError{ID: "the same", First: 5, Second: 6}, err)
}

// echo gives each word as often as it has letters, times 40: more than can wait with a short cell.
type echo struct{}

func (echo) Name() string                     { return "echo" }
func (echo) Version() int                     { return 1 }
func (echo) NewTokenizer() analysis.Tokenizer { return echo{} }

func (echo) Tokenize(text []byte, sink analysis.Sink) {
	for word := range bytes.FieldsSeq(text) {
		for range 40 * len(word) {
			sink.Add(word)
		}
	}
}

func TestShortCellsMayHaveAnyNumberOfTokens(t *testing.T) {
	corpus := testindex.Lines(300, func(doc int) string { return strings.Repeat("ab c ", doc%7) + strings.Repeat(" ", doc%5*40) })
	corpus.Columns[0].Analyzer = echo{}
	data, _ := corpus.Build(t, fts.Options{})
	corpus.RequireHeldBy(t, corpus.Open(t, data), blob.Pruning{})
}
