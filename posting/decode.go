package posting

import "math/bits"

// These are the plain twins of the kernels that only decode.

// patchMappedPortable adds its high part to each value that where has a bit for.
func patchMappedPortable(values *Block, where *[mapBytes]byte, highs []byte, width, highWidth uint) {
	var positions [BlockSize]byte
	patchListed(values, positions[:setBits(&positions, readBitMap(where[:]))], highs, width, highWidth)
}

func patchListed(values *Block, where, highs []byte, width, highWidth uint) {
	var bit uint
	for _, i := range where {
		values[i%BlockSize] |= uint32(lowBits(bitsAt(highs, bit), highWidth)+1) << (width & 31)
		bit += highWidth
	}
}

// listBitsPortable puts floor + i in docs for each bit i that is set, and reports whether
// those are just a block.
func listBitsPortable(docs *Block, set []byte, floor uint32) (ok bool) {
	n := uint(0)
	for bit := uint(0); bit < 8*uint(len(set)); bit += 64 {
		for word := bitsAt(set, bit); word != 0; word &= word - 1 {
			docs[n%BlockSize] = floor + uint32(bit) + uint32(bits.TrailingZeros64(word))
			n++
		}
	}
	return n == BlockSize
}

// readGolombsPortable fills values from the codes at a bit offset, and returns where they end.
func readGolombsPortable(values []uint32, src []byte, bit, order uint) (end uint, ok bool) {
	for i := range values {
		word := bitsAt(src, bit)
		zeros := uint(bits.TrailingZeros64(word))
		m := zeros + order
		if m > maxWidth {
			return 0, false
		}
		bit += zeros + 1
		word >>= (zeros + 1) & 63
		if zeros+m >= maxPutBits {
			word = bitsAt(src, bit)
		}
		values[i] = uint32((lowBits(word, m) | 1<<m) - 1<<(order&63))
		bit += m
	}
	return bit, true
}
