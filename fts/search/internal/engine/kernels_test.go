package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

// atEdge returns a function that gives n values before a page that cannot be touched.
func atEdge[T any](t *testing.T) func(n int) []T {
	page := testutil.AtPageEdge[T](t, 2*posting.BlockSize)
	return func(n int) []T { return page[len(page)-n:] }
}

func ascend(rng *rand.Rand, docs []uint32, from uint32) []uint32 {
	widest := 1 + rng.Uint32N(8)
	for i := range docs {
		from += 1 + rng.Uint32N(widest)
		docs[i] = from
	}
	return docs
}

func TestIntersectMatchesItsTwin(t *testing.T) {
	docsOf, blockOf, inDocsOf, inBlockOf := atEdge[uint32](t), atEdge[uint32](t), atEdge[uint32](t), atEdge[uint32](t)
	for seed := range 3000 {
		rng := testutil.Rand(seed)
		from := []uint32{0, math.MaxInt32 - 100, math.MaxUint32 - 3000}[seed%3]
		docs := ascend(rng, docsOf(rng.IntN(2*posting.BlockSize)), from)
		block := ascend(rng, blockOf(1+rng.IntN(posting.BlockSize)), from)
		first := rng.IntN(len(docs)/4 + 1)
		inDocs, inBlock := inDocsOf(len(docs)-first), inBlockOf(len(docs)-first)
		wantInDocs, wantInBlock := slices.Clone(inDocs), slices.Clone(inBlock)

		wantTaken, want := intersectPortable(wantInDocs, wantInBlock, docs, first, block)
		taken, found := intersect(inDocs, inBlock, docs, first, block)
		require.Equal(t, []any{wantTaken, wantInDocs[:want], wantInBlock[:want]}, []any{taken, inDocs[:found], inBlock[:found]}, "seed %d", seed)
	}
}

func TestScoringKernelsMatchTheirTwins(t *testing.T) {
	freqsOf, lengthsOf, docsOf, scoresOf := atEdge[uint32](t), atEdge[uint32](t), atEdge[uint32](t), atEdge[points](t)
	for seed := range 3000 {
		rng := testutil.Rand(seed)
		n := 1 + rng.IntN(40)
		freqs, lengths, scores := freqsOf(n), lengthsOf(n), scoresOf(n)
		for i := range n {
			freqs[i], lengths[i] = max(rng.Uint32()>>rng.IntN(32), 1), rng.Uint32()>>rng.IntN(32)
		}
		b := rng.Float64()
		s := scorer{
			weight: math.Ldexp(rng.Float64(), rng.IntN(pointBits+1)), k1: float64(seed%3) * rng.Float64(),
			norm: blob.Norm{Base: 1 - b, Slope: b / (1 + 100*rng.Float64())},
		}
		want := make([]points, n)
		scoreAllPortable(&s, want, freqs, lengths)
		scoreAll(&s, scores, freqs, lengths)
		require.Equal(t, want, scores, "seed %d", seed)

		docs := ascend(rng, docsOf(n), 0)
		futile := freqs[rng.IntN(n)]
		var frequent, wantFrequent [2]posting.Block
		wantCopied := copyFrequentPortable(wantFrequent[0][:], wantFrequent[1][:], docs, freqs, futile)
		copied := copyFrequent(frequent[0][:], frequent[1][:], docs, freqs, futile)
		for i := range frequent {
			require.Equal(t, wantFrequent[i][:wantCopied], frequent[i][:copied], "seed %d", seed)
		}

		wantDocs := slices.Clone(docs)
		toBeat := scores[rng.IntN(n)] - points(rng.IntN(2))
		wantKept, kept := keepAbovePortable(wantDocs, want, toBeat, 0, 0), keepAbove(docs, scores, toBeat)
		require.Equal(t, []any{wantDocs[:wantKept], want[:wantKept]}, []any{docs[:kept], scores[:kept]}, "seed %d", seed)
	}
}

func BenchmarkIntersect(b *testing.B) {
	rng := testutil.Rand(1)
	var block, docs, inDocs, inBlock posting.Block
	ascend(rng, block[:], 0)
	for i := range docs {
		docs[i] = uint32(i) * block[len(block)-1] / posting.BlockSize
	}
	for _, n := range []int{1, 16, posting.BlockSize} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			for b.Loop() {
				intersect(inDocs[:], inBlock[:], docs[:n], 0, block[:])
			}
		})
	}
}
