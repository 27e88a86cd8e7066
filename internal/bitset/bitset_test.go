package bitset

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestMarksAreSetsOfDocuments(t *testing.T) {
	const mostWords = 40
	page, otherPage := testutil.AtPageEdge[uint64](t, mostWords), testutil.AtPageEdge[uint64](t, mostWords)
	for seed := range 500 {
		rng := testutil.Rand(seed)
		words := 1 + rng.IntN(mostWords)
		first := rng.Uint32() / 2
		mark := func(marks []uint64) (docs []uint32) {
			oneIn := 1 + rng.IntN(30)
			for bit := range uint32(64 * words) {
				if rng.IntN(oneIn) == 0 {
					docs = append(docs, first+bit)
				}
			}
			clear(marks)
			Mark(marks, first, docs)
			twin := make([]uint64, words)
			markPortable(twin, first, docs)
			require.Equal(t, twin, marks)
			require.Equal(t, len(docs), Count(marks))
			return docs
		}
		marks, others := page[mostWords-words:], otherPage[mostWords-words:]
		docs, otherDocs := mark(marks), mark(others)

		KeepCommon(marks, others)
		require.Zero(t, Count(others))
		common := docs[:0:0]
		for bit, found := Next(marks, 0); found; bit, found = Next(marks, bit+1) {
			common = append(common, first+bit)
		}
		isLacking := func(doc uint32) bool { return !slices.Contains(otherDocs, doc) }
		require.Equal(t, slices.DeleteFunc(docs, isLacking), common)
	}
}
