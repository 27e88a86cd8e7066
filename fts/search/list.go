package search

import (
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// list is the pass over a term's postings that scores them.
type list struct {
	*term
	postings postings
	// required is set if no document matches without the term.
	required bool
	// next is the first document that may still be read.
	next uint32
	// windowBound is the most that the term scores in the current window, and
	// blockBound in the block that ends just before blockEnd.
	windowBound, blockBound points
	blockEnd                uint32
}

// negligible is how many times a term's best score must fit into the score to
// beat for a closer bound not to be worth reading.
const negligible = 256

func (l *list) enterWindow(last uint32, toBeat points) {
	switch {
	case l.next > last:
		l.windowBound = 0
	case l.weight*negligible < float64(toBeat):
		l.windowBound = l.bound(math.Inf(1))
	default:
		l.windowBound = l.bound(l.postings.Bound(l.next, last, l.norm))
	}
}

// boundAt returns the bound of the block that would hold doc.
func (l *list) boundAt(doc uint32) points {
	if doc >= l.blockEnd {
		last, density := l.postings.BlockBound(doc, l.norm)
		l.blockEnd, l.blockBound = min(last, blob.NoDoc-1)+1, l.bound(density)
	}
	return l.blockBound
}

// read returns the next postings up to document last, or none if there are no
// more. It passes over blocks in which no score exceeds toBeat.
func (l *list) read(last uint32, toBeat points) (docs, freqs []uint32) {
	for l.next <= last && l.boundAt(l.next) <= toBeat {
		l.next = min(l.blockEnd, last+1)
	}
	if l.next > last {
		return nil, nil
	}
	if l.postings.Advance(l.next) {
		docs, freqs = l.postings.Block()
	}
	if len(docs) == 0 {
		l.next = blob.NoDoc
		return nil, nil
	}
	if l.next = docs[len(docs)-1] + 1; l.next > last+1 {
		n, _ := slices.BinarySearch(docs, last+1)
		l.next, docs, freqs = docs[n], docs[:n], freqs[:n]
	}
	return docs, freqs
}

func has(p postings, doc uint32) bool { return p.Advance(doc) && p.Doc() == doc }
