package posting

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// atEachLevel runs f once for each family of kernels that the CPU has.
func atEachLevel[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	defer func() { level = cpu.Best }()
	for _, level = range cpu.Levels() {
		t.Run(level.String(), f)
	}
}

func fillRandom(rng *rand.Rand, values *Block, width int) {
	for i := range values {
		values[i] = uint32(rng.Uint64() & (1<<width - 1))
	}
}

// packBitByBit is the layout as the format's description gives it.
func packBitByBit(values *Block, width int) []byte {
	words := make([]uint32, 4*width)
	for i, v := range values {
		for bit := range width {
			at := i/4*width + bit
			words[at/32*4+i%4] |= v >> bit & 1 << (at % 32)
		}
	}
	packed, _ := binary.Append([]byte{}, binary.LittleEndian, words)
	return packed
}

func TestEveryKernelMatchesAPlainLoop(t *testing.T) {
	page := testutil.AtPageEdge[byte](t, PackedBytes(32))
	in := &testutil.AtPageEdge[Block](t, 1)[0]
	out := &testutil.AtPageEdge[Block](t, 1)[0]
	atEachLevel(t, func(t *testing.T) {
		rng := testutil.Rand(1)
		for round := range 33 * 20 {
			width := round % 33
			packed := page[len(page)-PackedBytes(width):]

			fillRandom(rng, in, 32) // Pack must ignore the high bits
			require.Equal(t, packBitByBit(in, width), Pack(packed[:0], in, width), "width %d", width)
			Unpack(out, packed, width)
			for i := range in {
				in[i] = uint32(uint64(in[i]) & (1<<width - 1))
			}
			require.Equal(t, in, out, "width %d", width)
			require.Equal(t, slices.Max(in[:]), largest(in))

			limit := in[rng.IntN(BlockSize)]
			var want [2]uint64
			for i, v := range in {
				if v > limit {
					want[i/64] |= 1 << (i % 64)
				}
			}
			low, high := above(in, limit)
			require.Equal(t, want, [2]uint64{low, high})

			prev := rng.Uint32()
			bias := rng.Uint32N(2)
			add(out, in, prev)
			for i := range in {
				require.True(t, out[i] == in[i]+prev)
			}
			Deltas(out, in, prev, bias)
			for i, before := range append([]uint32{prev}, in[:BlockSize-1]...) {
				require.True(t, out[i] == in[i]-before-bias)
			}
			Sums(out, prev, bias)
			require.Equal(t, in, out)
		}

		for flaw := range BlockSize {
			for i := range in {
				in[i] = uint32(i) << 25
			}
			require.True(t, Ascending(in[:]))
			in[max(flaw, 1)] = in[max(flaw, 1)-1]
			require.False(t, Ascending(in[:]), "a repeat at %d", flaw)
		}
	})
}

// Random values rarely put the one that matters at a given place, so this tries each.
func TestEveryKernelSeesEachPlaceOfABlock(t *testing.T) {
	in := &testutil.AtPageEdge[Block](t, 1)[0]
	atEachLevel(t, func(t *testing.T) {
		for at := range BlockSize {
			*in = Block{}
			in[at] = 1 << 31 // which a signed comparison takes for the smallest
			require.Equal(t, in[at], largest(in), "at %d", at)

			var want [2]uint64
			want[at/64] = 1 << (at % 64)
			low, high := above(in, 1<<31-1)
			require.Equal(t, want, [2]uint64{low, high}, "at %d", at)

			for i := range in {
				in[i] = uint32(i+1) << 24
			}
			in[at] = 0
			require.Equal(t, at == 0, Ascending(in[:]), "a fall at %d", at)
		}
	})
}

func BenchmarkKernels(b *testing.B) {
	var in, out, rising Block
	fillRandom(testutil.Rand(1), &in, 7)
	packed := Pack(nil, &in, 7)
	for i := range rising {
		rising[i] = uint32(i) // the twin would stop at the first fall
	}
	kernels := []struct {
		name string
		call func()
	}{
		{"pack", func() { Pack(packed[:0], &in, 7) }},
		{"unpack", func() { Unpack(&out, packed, 7) }},
		{"above", func() { above(&in, 63) }},
		{"largest", func() { largest(&in) }},
		{"add", func() { add(&out, &in, 1) }},
		{"deltas", func() { Deltas(&out, &in, 0, 1) }},
		{"sums", func() { Sums(&out, 0, 1) }},
		{"ascending", func() { Ascending(rising[:]) }},
	}
	for _, kernel := range kernels {
		b.Run(kernel.name, func(b *testing.B) {
			atEachLevel(b, func(b *testing.B) {
				b.SetBytes(4 * BlockSize)
				b.ReportAllocs()
				for b.Loop() {
					kernel.call()
				}
			})
		})
	}
}
