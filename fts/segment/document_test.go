package segment

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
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
