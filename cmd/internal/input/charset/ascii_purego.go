//go:build !amd64 || purego

package charset

func asciiStrides(data []byte) int { return asciiStridesPortable(data) }
