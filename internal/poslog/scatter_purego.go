//go:build !amd64 || purego

package poslog

func scatter(positions, terms, slots []uint32, first uint32) {
	scatterPortable(positions, terms, slots, first)
}
