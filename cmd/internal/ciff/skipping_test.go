package ciff

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// extremeForeign has frequencies and lengths of up to so many bits, in any proportion.
func extremeForeign(rng *rand.Rand, documents, freqBits, lengthBits int) foreign {
	upTo := func(bits int) int64 { return min(1+rng.Int64N(1<<rng.IntN(bits+1)), maxNumber) }
	f := randomForeign(rng, documents)
	for doc := range f.lengths {
		f.lengths[doc] = upTo(lengthBits)
		for _, freqs := range f.freqs {
			if freqs[doc] > 0 {
				freqs[doc] = upTo(freqBits)
			}
		}
	}
	return f
}

func randomTree(rng *rand.Rand) (tree search.Bool) {
	for range 1 + rng.IntN(4) {
		var node search.Node = search.Term{Text: fmt.Sprint("t", rng.IntN(8))}
		switch rng.IntN(8) {
		case 0:
			node = search.Regexp{Pattern: fmt.Sprintf("t[%d-7]", rng.IntN(8))}
		case 1, 2:
			node = search.Boost{Node: node, Factor: []float64{0.3, 212, 1e9}[rng.IntN(3)]}
		}
		if rng.IntN(4) == 0 {
			tree.Must = append(tree.Must, node)
		} else {
			tree.Should = append(tree.Should, node)
		}
	}
	return tree
}

func TestSkippingLosesNoHitOfGivenLengths(t *testing.T) {
	const documents = 5000
	for seed, bits := range [][2]int{{0, 8}, {3, 0}, {10, 3}, {31, 2}, {31, 31}} {
		rng := testutil.Rand(seed)
		given := extremeForeign(rng, documents, bits[0], bits[1]).build(t, 0, documents)
		ordinary := blob.MergeInput{Reader: open(t, blobOf(t, row(0, "", "t0 t1 t7 t7")))}
		merged := merge(t, ordinary, blob.MergeInput{Reader: open(t, given), Drop: []uint32{0, 77, 4096}}, ordinary)
		for _, data := range [][]byte{given, merged} {
			searcher := search.New(open(t, data))
			for range 200 {
				q := search.Query{Tree: randomTree(rng), K: 2 * documents, Scoring: search.Scoring(rng.IntN(2))}
				q.BM25 = &search.BM25{K1: []float64{0, 1.2, 1000}[rng.IntN(3)], B: []float64{0, 0.75, 1}[rng.IntN(3)]}
				all, err := searcher.Search(t.Context(), q)
				require.NoError(t, err)
				q.K = 1 + rng.IntN(20)
				for range 2 {
					page, err := searcher.Search(t.Context(), q)
					require.NoError(t, err)
					require.Equal(t, all[:min(q.K, len(all))], page, "%v %+v", bits, q)
					if all = all[len(page):]; len(page) > 0 {
						q.After = &page[len(page)-1]
					}
				}
			}
		}
	}
}
