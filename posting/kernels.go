package posting

import "encoding/binary"

// These are the plain twins of the assembly kernels.

const lanes = 4

func packPortable(dst []byte, values *Block, width int) {
	mask := uint64(1)<<width - 1
	for lane := range lanes {
		var pending uint64
		filled := 0
		at := 4 * lane
		for i := lane; i < BlockSize; i += lanes {
			pending |= uint64(values[i]) & mask << (filled & 63)
			filled += width
			if filled >= 32 {
				binary.LittleEndian.PutUint32(dst[at:], uint32(pending))
				pending >>= 32
				filled -= 32
				at += 4 * lanes
			}
		}
	}
}

func unpackPortable(values *Block, src []byte, width int) {
	mask := uint64(1)<<width - 1
	for lane := range lanes {
		var pending uint64
		filled := 0
		at := 4 * lane
		for i := lane; i < BlockSize; i += lanes {
			if filled < width {
				pending |= uint64(binary.LittleEndian.Uint32(src[at:])) << (filled & 63)
				filled += 32
				at += 4 * lanes
			}
			values[i] = uint32(pending & mask)
			pending >>= width & 63
			filled -= width
		}
	}
}

// abovePortable sets bit i, counted across both words, if values[i] > limit.
func abovePortable(values *Block, limit uint32) (low, high uint64) {
	for i := 63; i >= 0; i-- {
		low = low<<1 | (uint64(limit)-uint64(values[i]))>>63
		high = high<<1 | (uint64(limit)-uint64(values[64+i]))>>63
	}
	return low, high
}

func largestPortable(values *Block) (most uint32) {
	for _, v := range values {
		most = max(most, v)
	}
	return most
}

func addPortable(dst, src *Block, n uint32) {
	for i, v := range src {
		dst[i] = v + n
	}
}

func deltasPortable(gaps, docs *Block, prev, bias uint32) {
	for i, doc := range docs {
		gaps[i] = doc - prev - bias
		prev = doc
	}
}

func sumsPortable(values *Block, prev, bias uint32) {
	for i, gap := range values {
		prev += gap + bias
		values[i] = prev
	}
}

func ascendingPortable(values []uint32) bool {
	for i := 1; i < len(values); i++ {
		if values[i] <= values[i-1] {
			return false
		}
	}
	return true
}
