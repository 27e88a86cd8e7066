package segment

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testquery"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// Segments this small mostly lack a query's terms, so their filters are put to the test.
func TestTreesAnswerAsOnOneBlob(t *testing.T) {
	const documents, segmentDocs = 240, 12
	placed := []fts.Column{{Name: "title", Positions: true}, {Name: "body", Positions: true}}
	isLive := func(doc uint32) bool { return doc%7 > 0 }
	rng, dir := testutil.Rand(1), t.TempDir()
	w := openWriter(t, dir, Options{}, placed...)
	w.merging = &merge{} // so that no real one starts
	defer func() { w.merging = nil }()
	for doc := range documents {
		require.NoError(t, w.Add(document(fmt.Sprint(doc), testquery.Words(rng, 0, 2), testquery.Words(rng, 1, 12))))
		if (doc+1)%segmentDocs == 0 {
			require.NoError(t, w.Commit(nil))
		}
	}
	whole, err := blob.FromBytes(merged(t, open(t, dir)))
	require.NoError(t, err)
	one := search.New(whole)
	numbers := make([]uint32, documents+1) // in the snapshot
	for doc := range uint32(documents) {
		numbers[doc+1] = numbers[doc] + 1
		if !isLive(doc) {
			numbers[doc+1]--
			_, err := w.Delete(fmt.Sprint(doc))
			require.NoError(t, err)
		}
	}
	require.NoError(t, w.Commit(nil))
	many := open(t, dir)
	require.Len(t, many.views, documents/segmentDocs)

	for seed := range scaled(250, 3000) {
		rng := testutil.Rand(seed)
		q := search.Query{Tree: testquery.Tree(rng, rng.IntN(3), "", "title", "body"), K: math.MaxInt, Live: isLive}
		want, err := one.Search(t.Context(), q)
		require.NoError(t, err)
		for i := range want {
			want[i].Doc = numbers[want[i].Doc]
		}
		matches := uint64(len(want))
		q.Live, q.K, q.Offset = nil, 1+rng.IntN(30), testquery.Pick(rng, 0, 0, 5)
		if len(want) > 0 && seed%2 == 0 {
			at := rng.IntN(len(want))
			q.After, want = &want[at], want[at+1:]
		}
		want = want[min(q.Offset, len(want)):]
		want = want[:min(q.K, len(want))]

		hits, searchErr := many.Search(t.Context(), q)
		count, countErr := many.Count(t.Context(), q)
		countedHits, total, err := many.SearchAndCount(t.Context(), q)
		require.NoError(t, cmp.Or(searchErr, countErr, err))
		require.Equal(t, []any{want, want, matches, matches}, []any{hits, countedHits, count, total}, "seed %d: %v", seed, q.Tree)
	}
}
