//go:build !amd64 || purego

package bitset

// Mark sets bit doc-first for each of docs, which must ascend and fit.
func Mark(marks []uint64, first uint32, docs []uint32) { markPortable(marks, first, docs) }

// Count returns the number of bits that are set.
func Count(marks []uint64) int { return countPortable(marks) }

// KeepCommon clears the marks that others lacks, and then all of others.
func KeepCommon(marks, others []uint64) { keepCommonPortable(marks, others) }
