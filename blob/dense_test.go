package blob_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

const denseFeature = 1 << 2

// requiredFeatures returns the mask in a blob of one page, as a part of it.
func requiredFeatures(t *testing.T, data []byte) *byte {
	require.Less(t, len(data), 4096)
	return &data[le.Uint64(data[len(data)-24:])]
}

func TestEveryShapeOfIDIsHeldAndMerged(t *testing.T) {
	for _, shape := range testutil.IDShapes {
		corpus := withEachAsID(shape.Strings(300), 1)
		corpus.Columns = append(corpus.Columns, fts.Column{Name: "text", Analyzer: analysis.ASCII(), Positions: true})
		for i := range corpus.Rows {
			corpus.Rows[i].Cells = append(corpus.Rows[i].Cells, "seen "+corpus.Rows[i].ID+" after "+corpus.Rows[i/3].ID)
		}
		data := build(t, corpus, blob.Compact)
		corpus.RequireHeldBy(t, corpus.Open(t, data), blob.Pruning{})

		var inputs []blob.MergeInput
		for _, part := range []testindex.Corpus{corpus.Slice(0, 130), corpus.Slice(130, 300)} {
			inputs = append(inputs, blob.MergeInput{Reader: part.Open(t, build(t, part, blob.Compact))})
		}
		var merged bytes.Buffer
		_, err := blob.Merge(t.Context(), &merged, inputs, blob.MergeOptions{})
		require.NoError(t, err)
		require.True(t, bytes.Equal(data, merged.Bytes()), shape.Name)
	}
}

func TestOnlyABlobWithADenseBlockNeedsTheFeature(t *testing.T) {
	texts := testutil.IDShapes[0].Strings(64)
	require.Zero(t, *requiredFeatures(t, build(t, withEachAsID(texts[:63], 1), blob.Compact)))

	asTerms := testindex.Lines(64, func(doc int) string { return texts[doc] })
	asIDs := withEachAsID(texts, 1)
	for i := range asIDs.Rows {
		asIDs.Rows[i].Cells = nil
	}
	for _, corpus := range []testindex.Corpus{asTerms, asIDs} {
		data := build(t, corpus, blob.Compact)
		require.EqualValues(t, denseFeature, *requiredFeatures(t, data))

		// Without the feature and its empty record, the first release would take the blob for sound.
		*requiredFeatures(t, data) = 0
		record := len(data) - 25
		if corpus.Rows[0].ID != "" {
			record = bytes.LastIndex(data[:record], []byte{64}) - 2 // before the ids' size and count
		}
		r, err := blob.FromBytes(repair(slices.Delete(data, record, record+1), blob.Compact))
		require.NoError(t, err)
		require.ErrorIs(t, r.Verify(t.Context()), blob.ErrCorrupt)
	}
}
