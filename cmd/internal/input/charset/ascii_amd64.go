//go:build !purego

package charset

import "github.com/ftsblob/ftsblob/internal/cpu"

// asciiStrides returns how many bytes at the start of data a quick look shows to be ASCII.
func asciiStrides(data []byte) int {
	if cpu.Best == cpu.Portable {
		return asciiStridesPortable(data)
	}
	return asciiStridesAVX2(data)
}

//go:noescape
func asciiStridesAVX2(data []byte) int
