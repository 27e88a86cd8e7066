package segment

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testquery"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// Which passage is best turns on how rare its terms are, which no one segment knows.
func TestPassagesAreThoseOfOneBlob(t *testing.T) {
	const documents, segmentDocs = 40, 8
	rng, dir := testutil.Rand(1), t.TempDir()
	w := openWriter(t, dir, Options{}, fts.Column{Name: "body", Positions: true, Stored: true})
	for doc := range documents {
		require.NoError(t, w.Add(document(fmt.Sprint(doc), testquery.Words(rng, 5, 40))))
		if (doc+1)%segmentDocs == 0 {
			require.NoError(t, w.Commit(nil))
		}
	}
	folder := open(t, dir)
	whole, err := blob.FromBytes(merged(t, folder))
	require.NoError(t, err)

	options := search.HighlightOptions{Passages: 2, Bytes: 20}
	matches := 0
	for range 60 {
		q := search.Query{Tree: testquery.Tree(rng, 2, "body")}
		ofBlob, err := search.New(whole).Highlighter(t.Context(), q, options)
		require.NoError(t, err)
		ofFolder, err := folder.Highlighter(t.Context(), q, options)
		require.NoError(t, err)
		for doc := range uint32(documents) {
			values, err := folder.Stored("body", doc)
			require.NoError(t, err)
			want, err := ofBlob.Passages(t.Context(), "body", values...)
			require.NoError(t, err)
			got, err := ofFolder.Passages(t.Context(), "body", values...)
			require.NoError(t, err)
			require.Equal(t, want, got, "%v", q.Tree)
			matches += len(got[0].Matches)
		}
	}
	require.Positive(t, matches)
}
