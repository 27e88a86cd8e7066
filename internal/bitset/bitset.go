// Package bitset has the kernels that count documents as bits, low bit first.
//
// Each has a plain twin here, and a form in assembly.
package bitset

import "math/bits"

func markPortable(marks []uint64, first uint32, docs []uint32) {
	for _, doc := range docs {
		marks[(doc-first)/64] |= 1 << ((doc - first) % 64)
	}
}

func countPortable(marks []uint64) (count int) {
	for _, word := range marks {
		count += bits.OnesCount64(word)
	}
	return count
}

func keepCommonPortable(marks, others []uint64) {
	for i := range marks {
		marks[i] &= others[i]
		others[i] = 0
	}
}

// Next returns the first bit from one on that is set.
func Next(marks []uint64, from uint32) (bit uint32, found bool) {
	mask := ^uint64(0) << (from % 64)
	for i := int(from / 64); i < len(marks); i++ {
		if word := marks[i] & mask; word != 0 {
			return uint32(64*i + bits.TrailingZeros64(word)), true
		}
		mask = ^uint64(0)
	}
	return 0, false
}
