//go:build !purego

package bitset

import "github.com/ftsblob/ftsblob/internal/cpu"

// The kernels take this many documents, or words, a turn.
const (
	markStep = 4
	wordStep = 8
)

// whole returns how many of n a kernel takes.
func whole(n, step int) int {
	if cpu.Best == cpu.Portable {
		return 0
	}
	return n - n%step
}

// Mark sets bit doc-first for each of docs, which must ascend and fit.
func Mark(marks []uint64, first uint32, docs []uint32) {
	n := whole(len(docs), markStep)
	if n > 0 {
		_, _ = marks[(docs[0]-first)/64], marks[(docs[n-1]-first)/64] // the kernel checks no bounds
		markBMI(&marks[0], first, &docs[0], n/markStep)
	}
	markPortable(marks, first, docs[n:])
}

// Count returns the number of bits that are set.
func Count(marks []uint64) int {
	n := whole(len(marks), wordStep)
	count := countPortable(marks[n:])
	if n > 0 {
		count += countAVX2(&marks[0], n)
	}
	return count
}

// KeepCommon clears the marks that others lacks, and then all of others.
func KeepCommon(marks, others []uint64) {
	n := whole(len(marks), wordStep)
	if n > 0 {
		keepCommonAVX2(&marks[0], &others[:n][0], n)
	}
	keepCommonPortable(marks[n:], others[n:])
}

//go:noescape
func markBMI(marks *uint64, first uint32, docs *uint32, quarter int)

//go:noescape
func countAVX2(marks *uint64, n int) int

//go:noescape
func keepCommonAVX2(marks, others *uint64, n int)
