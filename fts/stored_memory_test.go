// The race detector makes a sync.Pool drop its items at random, which would count
// here as allocations.
//go:build !race

package fts_test

import (
	"bytes"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

func TestAHugeStoredCellIsNeverCopiedWhole(t *testing.T) {
	text := []byte(strings.Repeat("a lantern on the quay ", 3<<20))
	corpus := testindex.Corpus{Columns: []fts.Column{{Name: "body", Analyzer: analysis.ASCII(), Stored: true, Unindexed: true}}}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	b := corpus.Builder(t, fts.Options{Memory: blob.MinMemory})
	require.NoError(t, b.AddDoc(0, 0, text))
	data, _, err := b.Finish()
	require.NoError(t, err)
	r := corpus.Open(t, data)
	require.NoError(t, r.Verify(t.Context()))
	require.NoError(t, second(blob.Merge(t.Context(), io.Discard, []blob.MergeInput{{Reader: r}}, blob.MergeOptions{Resources: blob.Resources{Threads: 2}})))
	runtime.ReadMemStats(&after)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(len(text)/2))

	values, err := r.Columns()[0].Stored(0)
	require.True(t, err == nil && len(values) == 1 && bytes.Equal(text, values[0]), err)
}
