package segment

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

func TestEachValueOfAListIsAnalyzedAlone(t *testing.T) {
	const tag, title = 0, 1
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[2], columns[0])
	colours := NewList(tag, []byte("red"), []byte("blue"))
	require.NoError(t, w.AddLists(document("a", "", "ships"), colours))
	require.NoError(t, w.AddLists(document("b"), List{Column: tag}, NewList(title, []byte("trains"))))

	assert.ErrorIs(t, w.AddLists(document("a"), NewList(2)), fts.ErrUnknownColumn)
	assert.ErrorIs(t, w.AddLists(document("a", "text"), colours), fts.ErrBatch)
	assert.ErrorIs(t, w.AddLists(document("a"), colours, colours), fts.ErrBatch)
	for _, offsets := range [][]int32{{-1, 2}, {2, 1}, {0, 4}} {
		assert.ErrorIs(t, w.AddLists(document("a"), List{Data: []byte("red"), Offsets: offsets}), fts.ErrBatch)
	}
	require.NoError(t, w.Commit(nil))

	s := open(t, dir)
	for text, want := range map[string]uint32{"red": 0, "blue": 0, "ships": 0, "trains": 1} {
		hits, err := s.Search(t.Context(), search.Query{Text: text})
		require.NoError(t, err)
		assert.Equal(t, []uint32{want}, docsOf(hits), text)
	}
}

func TestWeightsAreFrequencies(t *testing.T) {
	columns := []fts.Column{{Name: "vector", Analyzer: analysis.Whitespace()}, {Name: "text"}}
	terms := []fts.WeightedTerm{{Text: []byte("##Ing"), Weight: 3}, {Text: []byte("none")}, {Text: []byte("a.b"), Weight: 1}}
	repeated, weighted := t.TempDir(), t.TempDir()
	require.NoError(t, commitAndClose(openWriter(t, repeated, Options{}, columns...), document("d", "##Ing ##Ing ##Ing a.b")))

	w := openWriter(t, weighted, Options{}, columns...)
	d := Document{ID: []byte("d")}
	require.NoError(t, w.AddLists(d, NewWeights(0, terms)))
	// None of these may replace that document.
	require.ErrorIs(t, w.AddLists(d, NewWeights(1, terms)), blob.ErrSchema)
	require.ErrorIs(t, w.AddLists(d, NewWeights(0, append(terms, fts.WeightedTerm{Text: []byte("x"), Weight: math.MaxUint32}))), blob.ErrLimit)
	require.ErrorIs(t, w.AddLists(d, List{Weights: []uint32{1}}), fts.ErrBatch)
	require.NoError(t, w.Commit(nil))
	require.Equal(t, merged(t, open(t, repeated)), merged(t, open(t, weighted)))
}
