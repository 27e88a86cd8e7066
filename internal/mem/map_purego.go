//go:build !linux || purego || race

package mem

// GrowsInPlace reports whether Grow does without holding both arrays at once.
const GrowsInPlace = false

// Everything stays on the heap, the only memory that the race detector sees.

func remap[T any]([]T, int, bool) []T { return nil }

func unmap[T any]([]T) {}
