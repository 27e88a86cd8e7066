//go:build !(amd64 || arm64) || purego

package posting

func pack(dst []byte, values *Block, width int)            { packPortable(dst, values, width) }
func unpack(values *Block, src []byte, width int)          { unpackPortable(values, src, width) }
func above(values *Block, limit uint32) (low, high uint64) { return abovePortable(values, limit) }
func largest(values *Block) uint32                         { return largestPortable(values) }
func add(dst, src *Block, n uint32)                        { addPortable(dst, src, n) }
func deltas(gaps, docs *Block, prev, bias uint32)          { deltasPortable(gaps, docs, prev, bias) }
func sums(values *Block, prev, bias uint32)                { sumsPortable(values, prev, bias) }
func ascending(values *Block) bool                         { return ascendingPortable(values[:]) }
