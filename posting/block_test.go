package posting

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// skewed returns values of one width, some of them wider.
func skewed(rng *rand.Rand, maxWidth int) (values Block) {
	width := rng.IntN(maxWidth + 1)
	fillRandom(rng, &values, width)
	wide := width + rng.IntN(maxWidth+1-width)
	for range rng.IntN(1 << rng.IntN(8)) {
		values[rng.IntN(BlockSize)] = uint32(rng.Uint64() & (1<<wide - 1))
	}
	return values
}

func TestEveryBlockShapeSurvivesARoundTrip(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := testutil.Rand(2)
		kinds := map[byte]int{}
		for range 5000 {
			var got Block
			values := skewed(rng, 32)
			coded := AppendPatched(nil, &values)
			require.LessOrEqual(t, len(coded), 1+PackedBytes(Width(&values)))
			rest, err := ReadPatched(&got, append(coded, 7))
			require.NoError(t, err)
			require.Equal(t, []byte{7}, rest)
			require.Equal(t, values, got)

			docs := skewed(rng, 24)
			floor := rng.Uint32N(1 << rng.IntN(31))
			Sums(&docs, floor-1, 1)
			coded = AppendDocs(nil, &docs, floor)
			kinds[coded[0]>>kindShift]++
			rest, err = ReadDocs(&got, coded, floor)
			require.NoError(t, err)
			require.Empty(t, rest)
			require.Equal(t, docs, got)
			_, err = ReadDocs(&got, coded[:rng.IntN(len(coded))], floor)
			require.ErrorIs(t, err, ErrCorrupt)

			freqs := skewed(rng, 31)
			add(&freqs, &freqs, 1)
			_, err = ReadFreqs(&got, AppendFreqs(nil, &freqs))
			require.NoError(t, err)
			require.Equal(t, freqs, got)

			n := rng.IntN(BlockSize)
			requireTailRoundTrip(t, docs[:n], freqs[:n+rng.IntN(2)], floor)
		}
		require.Len(t, kinds, 4, "every kind of block was tried")
	})
}

func requireTailRoundTrip(t *testing.T, docs, freqs []uint32, floor uint32) {
	gotDocs, gotFreqs := make([]uint32, len(docs)), make([]uint32, len(freqs))
	rest, err := ReadTail(gotDocs, gotFreqs, AppendTail(nil, docs, freqs, floor), floor)
	require.NoError(t, err)
	require.Empty(t, rest)
	require.Equal(t, docs, gotDocs)
	require.Equal(t, freqs, gotFreqs)
}

func TestTailTakesTheLargestValues(t *testing.T) {
	const most = math.MaxUint32
	requireTailRoundTrip(t, []uint32{most}, []uint32{most}, 0)
	docs, freqs := make([]uint32, 100), make([]uint32, 100)
	for i := range docs {
		docs[i], freqs[i] = uint32(i), 1
	}
	docs[99], freqs[50] = most, most
	requireTailRoundTrip(t, docs, freqs, 0)
}

func TestImpactsBoundEveryPosting(t *testing.T) {
	rng := testutil.Rand(3)
	for range 3000 {
		var bound Bound
		bound.Reset()
		postings := make([]Impact, 1+rng.IntN(BlockSize))
		spread := uint32(1) << rng.IntN(20)
		for i := range postings {
			freq := 1 + rng.Uint32N(1+rng.Uint32N(spread))
			postings[i] = Impact{freq, freq * (1 + rng.Uint32N(50))}
			bound.Add(postings[i].Freq, postings[i].Length)
		}
		impacts := bound.AppendImpacts(nil)
		for i := 1; i < len(impacts); i++ {
			require.True(t, impacts[i].Freq > impacts[i-1].Freq && impacts[i].Length > impacts[i-1].Length)
		}
		for _, p := range postings {
			require.True(t, Covers(impacts, p))
		}
		for _, p := range impacts {
			require.False(t, Covers(impacts, Impact{p.Freq + 1, p.Length}))
			require.False(t, Covers(impacts, Impact{p.Freq, p.Length - 1}))
		}
		for _, b := range []float64{0, rng.Float64(), 1} {
			slope := b / (1 + rng.ExpFloat64()*100)
			best := func(set []Impact) (ratio float64) {
				for _, p := range set {
					ratio = max(ratio, float64(p.Freq)/(1-b+slope*float64(p.Length)))
				}
				return ratio
			}
			require.GreaterOrEqual(t, best(impacts), best(postings))
		}
	}
}

func FuzzBlockDecoders(f *testing.F) {
	rng := testutil.Rand(4)
	for range 20 {
		docs := skewed(rng, 6)
		Sums(&docs, 0, 1)
		f.Add(AppendDocs(nil, &docs, 0), uint32(0), uint8(9))
		f.Add(AppendTail(nil, docs[:9], docs[:9], 0), uint32(0), uint8(9))
	}
	f.Fuzz(func(t *testing.T, src []byte, floor uint32, n uint8) {
		var docs, freqs, again Block
		if _, err := ReadDocs(&docs, src, floor); err == nil {
			_, err = ReadDocs(&again, AppendDocs(nil, &docs, floor), floor)
			require.NoError(t, err)
			require.Equal(t, docs, again)
		}
		if rest, err := ReadFreqs(&freqs, src); err == nil {
			require.LessOrEqual(t, len(src)-len(rest), MaxPatchedBytes)
		}
		n %= BlockSize
		if _, err := ReadTail(docs[:n], freqs[:n], src, floor); err == nil {
			require.True(t, Ascending(docs[:n]))
			requireTailRoundTrip(t, docs[:n], freqs[:n], floor)
		}
	})
}

func BenchmarkDocs(b *testing.B) {
	rng := testutil.Rand(5)
	blocks := make([]Block, 1024)
	for i := range blocks {
		for j := range blocks[i] {
			blocks[i][j] = uint32(rng.ExpFloat64() * float64(2+i))
		}
		Sums(&blocks[i], 0, 1)
	}
	var coded []byte
	encode := func() {
		coded = coded[:0]
		for i := range blocks {
			coded = AppendDocs(coded, &blocks[i], 0)
		}
	}
	decode := func() {
		var docs Block
		for src := coded; len(src) > 0; {
			src, _ = ReadDocs(&docs, src, 0)
		}
	}
	for i, code := range []func(){encode, decode} {
		b.Run([]string{"encode", "decode"}[i], func(b *testing.B) {
			atEachLevel(b, func(b *testing.B) {
				encode()
				b.SetBytes(int64(len(blocks)) * 4 * BlockSize)
				b.ReportAllocs()
				for b.Loop() {
					code()
				}
			})
		})
	}
}
