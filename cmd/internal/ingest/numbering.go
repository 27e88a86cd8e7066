package ingest

import (
	"sort"

	"github.com/ftsblob/ftsblob/blob"
)

// Numbering counts the live documents across the inputs of a merge, as search does.
type Numbering struct {
	// ends[i] counts those of input i and all before it.
	ends []uint64
	dead [][]uint32
}

// NewNumbering takes inputs whose Drop is ascending. The caller may append to those
// afterwards, which changes no number.
func NewNumbering(inputs []blob.MergeInput) (n Numbering) {
	var live uint64
	for _, in := range inputs {
		live += uint64(in.Reader.Documents()) - uint64(len(in.Drop))
		n.ends, n.dead = append(n.ends, live), append(n.dead, in.Drop)
	}
	return n
}

// Find returns the input that has a document, and its number there, where the dead count.
func (n Numbering) Find(number uint64) (input int, doc uint32, found bool) {
	input = sort.Search(len(n.ends), func(i int) bool { return n.ends[i] > number })
	if input == len(n.ends) {
		return 0, 0, false
	}
	if input > 0 {
		number -= n.ends[input-1]
	}
	dead := n.dead[input]
	deadBefore := sort.Search(len(dead), func(i int) bool { return uint64(dead[i])-uint64(i) > number })
	return input, uint32(number) + uint32(deadBefore), true
}
