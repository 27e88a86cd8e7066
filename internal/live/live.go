// Package live numbers the documents of a row of blobs from zero, and passes over
// the dead ones. A search of a segment folder gives such numbers, and a merge takes
// them as the documents to drop, so both must count alike.
//
//	blob       0            1
//	document   0  1  2  3   0  1  2
//	dead          x         x
//	number     0     1  2      3  4
//
// A [Numbering] leads from a number to its blob and document, and [Before] leads back.
package live

import (
	"slices"
	"sort"
)

// Numbering is a row of blobs. The zero value has none.
type Numbering struct {
	blobs []span
	count uint64
}

// span is the numbers of one blob.
type span struct {
	first uint64
	dead  []uint32
}

// Add puts a blob at the end of the row. Its dead documents are ascending. The
// caller may append to them afterwards, which changes no number.
func (n *Numbering) Add(documents uint32, dead []uint32) {
	n.blobs = append(n.blobs, span{first: n.count, dead: dead})
	n.count += uint64(documents) - uint64(len(dead))
}

// Count returns the number of live documents in all blobs so far.
func (n *Numbering) Count() uint64 { return n.count }

// Find returns the blob that has a number, and its document there, where the dead count.
func (n *Numbering) Find(number uint64) (blob int, doc uint32, found bool) {
	if number >= n.count {
		return 0, 0, false
	}
	blob = sort.Search(len(n.blobs), func(i int) bool { return n.blobs[i].first > number }) - 1
	dead := n.blobs[blob].dead
	liveBefore := uint32(number - n.blobs[blob].first)
	// There are dead[i] - i live documents before the dead one at i.
	deadBefore := sort.Search(len(dead), func(i int) bool { return dead[i]-uint32(i) > liveBefore })
	return blob, liveBefore + uint32(deadBefore), true
}

// Before counts the live documents of one blob before doc.
func Before(doc uint32, dead []uint32) uint32 {
	deadBefore, _ := slices.BinarySearch(dead, doc)
	return doc - uint32(deadBefore)
}
