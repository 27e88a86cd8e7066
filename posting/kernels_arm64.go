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
	if level == cpu.Portable {
		packPortable(dst, values, width)
		return
	}
	packNEON(&dst[0], values, width)
}

func unpack(values *Block, src []byte, width int) {
	if level == cpu.Portable {
		unpackPortable(values, src, width)
		return
	}
	unpackNEON(values, &src[0], width)
}

func above(values *Block, limit uint32) (low, high uint64) {
	if level == cpu.Portable {
		return abovePortable(values, limit)
	}
	return aboveNEON(values, limit)
}

func largest(values *Block) uint32 {
	if level == cpu.Portable {
		return largestPortable(values)
	}
	return largestNEON(values)
}

func add(dst, src *Block, n uint32) {
	if level == cpu.Portable {
		addPortable(dst, src, n)
		return
	}
	addNEON(dst, src, n)
}

func deltas(gaps, docs *Block, prev, bias uint32) {
	if level == cpu.Portable {
		deltasPortable(gaps, docs, prev, bias)
		return
	}
	deltasNEON(gaps, docs, prev, bias)
}

func sums(values *Block, prev, bias uint32) {
	if level == cpu.Portable {
		sumsPortable(values, prev, bias)
		return
	}
	sumsNEON(values, prev, bias)
}

func ascending(values *Block) bool {
	if level == cpu.Portable {
		return ascendingPortable(values[:])
	}
	return ascendingNEON(values)
}

//go:noescape
func packNEON(dst *byte, values *Block, width int)

//go:noescape
func unpackNEON(values *Block, src *byte, width int)

//go:noescape
func aboveNEON(values *Block, limit uint32) (low, high uint64)

//go:noescape
func largestNEON(values *Block) uint32

//go:noescape
func addNEON(dst, src *Block, n uint32)

//go:noescape
func deltasNEON(gaps, docs *Block, prev, bias uint32)

//go:noescape
func sumsNEON(values *Block, prev, bias uint32)

//go:noescape
func ascendingNEON(values *Block) bool
