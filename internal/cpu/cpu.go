// Package cpu says which vector kernels this build can use on this machine.
//
// A package with kernels picks among them by [Best], which is a [Level], and its
// tests try each of [Levels].
package cpu

// Level names a family of kernels.
type Level uint8

// The levels, narrowest first. NEON is arm64's. The two after it are amd64's, where
// a CPU with AVX512 can also run AVX2.
const (
	Portable Level = iota
	NEON
	AVX2
	AVX512
)

// Best is the widest level available.
var Best = detect()

// Levels lists every level available, for tests and benchmarks.
func Levels() []Level {
	switch Best {
	case Portable:
		return []Level{Portable}
	case AVX512:
		return []Level{Portable, AVX2, AVX512}
	default:
		return []Level{Portable, Best}
	}
}

func (l Level) String() string {
	return [...]string{"portable", "neon", "avx2", "avx512"}[l]
}
