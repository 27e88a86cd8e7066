//go:build !purego

package posting

import "github.com/ftsblob/ftsblob/internal/cpu"

// For each byte, the places of its set bits, and for each of those, 8 more than the
// number of set bits before it. A permutation ignores the 8, and a test for zero sees it.
//
//nolint:unused // the assembly reads them
var placesOfBits, ranksOfBits = func() (places, ranks [256][8]int8) {
	for b := range places {
		var rank int8
		for place := range int8(8) {
			if b>>place&1 == 1 {
				places[b][rank], ranks[b][place] = place, 8+rank
				rank++
			}
		}
	}
	return places, ranks
}()

// maxNarrowWidth is the widest at which two rows of a packed block fit 32 bits of a lane.
const maxNarrowWidth = 16

// unpackStep tells where 32 bits of each lane are, from an even row on: in which two words,
// and how far each must be shifted.
type unpackStep [2]struct{ shift, offset uint64 }

var unpackSteps = func() (steps [maxNarrowWidth + 1][BlockSize / lanes / 2]unpackStep) {
	const wordBytes = 4 * lanes
	for width := uint64(1); width <= maxNarrowWidth; width++ {
		for i := range steps[width] {
			bit := 2 * uint64(i) * width
			step := &steps[width][i]
			step[0].shift, step[0].offset = bit%32, bit/32*wordBytes
			step[1].shift, step[1].offset = 32-bit%32, min(bit/32+1, width-1)*wordBytes
		}
	}
	return steps
}()

func patchMapped(values *Block, where *[mapBytes]byte, highs []byte, width, highWidth uint) {
	// The kernel takes eight high parts from one load, which may reach past the last.
	const loadBytes = 16
	loads := uint(countMapped(where[:]))/8 + 1
	if level == cpu.Portable || highWidth > loadBytes || uint(len(highs)) < (loads-1)*highWidth+loadBytes {
		patchMappedPortable(values, where, highs, width, highWidth)
		return
	}
	patchMappedAVX2(values, where, &highs[0], loads, width, highWidth)
}

func listBits(docs *Block, set []byte, floor uint32) (ok bool) {
	if level == cpu.Portable {
		return listBitsPortable(docs, set, floor)
	}
	return listBitsAVX2(docs, &set[0], len(set), floor)
}

func readGolombs(values []uint32, src []byte, bit, order uint) (end uint, ok bool) {
	if level != cpu.Portable {
		var done int
		done, bit = readGolombsBMI(values, src, bit, order)
		values = values[done:]
	}
	return readGolombsPortable(values, src, bit, order)
}

//go:noescape
func unpackNarrowAVX2(values *Block, src *byte, width int, steps *unpackStep)

//go:noescape
func patchMappedAVX2(values *Block, where *[mapBytes]byte, highs *byte, loads, width, highWidth uint)

// listBitsAVX2 takes at least four bytes.
//
//go:noescape
func listBitsAVX2(docs *Block, set *byte, size int, floor uint32) (ok bool)

// readGolombsBMI stops at a very long code, and near the end of src.
//
//go:noescape
func readGolombsBMI(values []uint32, src []byte, bit, order uint) (done int, end uint)
