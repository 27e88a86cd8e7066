//go:build !purego

package posting

import (
	"unsafe"

	"github.com/ftsblob/ftsblob/internal/cpu"
)

// The build fails here unless a block is what the assembly takes it for: 128 values
// of 4 bytes, packed in four lanes.
var (
	_ [128]byte = [BlockSize]byte{}
	_ [512]byte = [unsafe.Sizeof(Block{})]byte{}
	_ [4]byte   = [lanes]byte{}
)

func pack(dst []byte, values *Block, width int) {
	switch level {
	case cpu.AVX512:
		packAVX512(&dst[0], values, width)
	case cpu.AVX2:
		packAVX2(&dst[0], values, width)
	default:
		packPortable(dst, values, width)
	}
}

func unpack(values *Block, src []byte, width int) {
	switch level {
	case cpu.AVX512:
		unpackAVX512(values, &src[0], width)
	case cpu.AVX2:
		if width <= maxNarrowWidth {
			unpackNarrowAVX2(values, &src[0], width, &unpackSteps[width][0])
		} else {
			unpackAVX2(values, &src[0], width)
		}
	default:
		unpackPortable(values, src, width)
	}
}

func above(values *Block, limit uint32) (low, high uint64) {
	switch level {
	case cpu.AVX512:
		return aboveAVX512(values, limit)
	case cpu.AVX2:
		return aboveAVX2(values, limit)
	default:
		return abovePortable(values, limit)
	}
}

// The rest take a few nanoseconds in AVX2, and have no wider form.

func largest(values *Block) uint32 {
	if level == cpu.Portable {
		return largestPortable(values)
	}
	return largestAVX2(values)
}

func add(dst, src *Block, n uint32) {
	if level == cpu.Portable {
		addPortable(dst, src, n)
		return
	}
	addAVX2(dst, src, n)
}

func deltas(gaps, docs *Block, prev, bias uint32) {
	if level == cpu.Portable {
		deltasPortable(gaps, docs, prev, bias)
		return
	}
	deltasAVX2(gaps, docs, prev, bias)
}

func sums(values *Block, prev, bias uint32) {
	if level == cpu.Portable {
		sumsPortable(values, prev, bias)
		return
	}
	sumsAVX2(values, prev, bias)
}

func ascending(values *Block) bool {
	if level == cpu.Portable {
		return ascendingPortable(values[:])
	}
	return ascendingAVX2(values)
}

//go:noescape
func packAVX2(dst *byte, values *Block, width int)

//go:noescape
func packAVX512(dst *byte, values *Block, width int)

//go:noescape
func unpackAVX2(values *Block, src *byte, width int)

//go:noescape
func unpackAVX512(values *Block, src *byte, width int)

//go:noescape
func aboveAVX2(values *Block, limit uint32) (low, high uint64)

//go:noescape
func aboveAVX512(values *Block, limit uint32) (low, high uint64)

//go:noescape
func largestAVX2(values *Block) uint32

//go:noescape
func addAVX2(dst, src *Block, n uint32)

//go:noescape
func deltasAVX2(gaps, docs *Block, prev, bias uint32)

//go:noescape
func sumsAVX2(values *Block, prev, bias uint32)

//go:noescape
func ascendingAVX2(values *Block) bool
