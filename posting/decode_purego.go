//go:build !amd64 || purego

package posting

func patchMapped(values *Block, where *[mapBytes]byte, highs []byte, width, highWidth uint) {
	patchMappedPortable(values, where, highs, width, highWidth)
}

func listBits(docs *Block, set []byte, floor uint32) (ok bool) {
	return listBitsPortable(docs, set, floor)
}

func readGolombs(values []uint32, src []byte, bit, order uint) (end uint, ok bool) {
	return readGolombsPortable(values, src, bit, order)
}
