// Package cpu says which vector kernels this build can use on this machine.
//
// A package with kernels picks among them by [Best], which is a [Level], and its
// tests try each of [Levels].
package cpu

// Level names a family of kernels. Each level can run those below it.
type Level uint8

// The levels, slowest first.
const (
	Portable Level = iota
	AVX2
	AVX512
)

// Best is the fastest level available.
var Best = detect()

// Levels lists every level available, for tests and benchmarks.
func Levels() []Level {
	return []Level{Portable, AVX2, AVX512}[:Best+1]
}

func (l Level) String() string {
	return [...]string{"portable", "avx2", "avx512"}[l]
}
