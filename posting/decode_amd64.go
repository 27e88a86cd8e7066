//go:build !purego

package posting

import "github.com/ftsblob/ftsblob/internal/cpu"

// For each byte, the places of its set bits, and for each place, how many set bits are
// before it, or -1 if it is not set itself.
//
//nolint:unused // the assembly reads them
var placesOfBits, ranksOfBits = func() (places, ranks [256][8]int8) {
	for b := range places {
		var rank int8
		for place := range int8(8) {
			ranks[b][place] = -1
			if b>>place&1 == 1 {
				places[b][rank], ranks[b][place] = place, rank
				rank++
			}
		}
	}
	return places, ranks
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
func patchMappedAVX2(values *Block, where *[mapBytes]byte, highs *byte, loads, width, highWidth uint)

//go:noescape
func listBitsAVX2(docs *Block, set *byte, size int, floor uint32) (ok bool)

// readGolombsBMI stops at a very long code, and near the end of src.
//
//go:noescape
func readGolombsBMI(values []uint32, src []byte, bit, order uint) (done int, end uint)
