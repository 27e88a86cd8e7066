package posting

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestDecodingKernelsMatchTheirTwinsOnAnyBytes(t *testing.T) {
	page := testutil.AtPageEdge[byte](t, MaxPatchedBytes)
	got := &testutil.AtPageEdge[Block](t, 1)[0]
	atEachLevel(t, func(t *testing.T) {
		rng := testutil.Rand(2)
		// randomBytes ends at the edge, and has one bit in so many set.
		randomBytes := func(size, oneIn int) []byte {
			src := page[len(page)-size:]
			clear(src)
			for bit := range 8 * size {
				if rng.IntN(oneIn) == 0 {
					src[bit/8] |= 1 << (bit % 8)
				}
			}
			return src
		}
		for range 2000 {
			width := rng.UintN(maxWidth)
			highWidth := rng.UintN(maxWidth - width + 1)
			where := [mapBytes]byte(randomBytes(mapBytes, 1+rng.IntN(6)))
			highs := randomBytes((countMapped(where[:])*int(highWidth)+7)/8+rng.IntN(24), 2)
			fillRandom(rng, got, int(width))
			want := *got
			patchMappedPortable(&want, &where, highs, width, highWidth)
			patchMapped(got, &where, highs, width, highWidth)
			require.True(t, want == *got, "widths %d and %d", width, highWidth)

			set := randomBytes(minBitSetBytes+rng.IntN(widthMask+1), 1+rng.IntN(4))
			if rng.IntN(2) == 0 {
				clear(set)
				for _, bit := range rng.Perm(8 * len(set))[:BlockSize] {
					set[bit/8] |= 1 << (bit % 8)
				}
			}
			floor := rng.Uint32()
			isBlock := listBitsPortable(&want, set, floor)
			require.Equal(t, isBlock, listBits(got, set, floor))
			require.True(t, !isBlock || want == *got)

			codes := randomBytes(rng.IntN(200), 2+rng.IntN(6))
			first, bit, order := rng.IntN(BlockSize+1), rng.UintN(20), rng.UintN(1+rng.UintN(maxGapOrder+1))
			*got = want
			wantEnd, wantOK := readGolombsPortable(want[first:], codes, bit, order)
			end, ok := readGolombs(got[first:], codes, bit, order)
			require.True(t, end == wantEnd && ok == wantOK && want == *got, "order %d", order)
		}
	})
}
