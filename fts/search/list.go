package search

import (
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
	// windowBound is the most that the term scores in the current window.
	windowBound points
	block       blockBounds
}

// blockBounds are those of the block that ends just before document end.
type blockBounds struct {
	end     uint32
	density float64
	score   points
}

func (l *list) enterWindow(last uint32) {
	l.windowBound = 0
	if l.next <= last {
		l.windowBound = l.bound(l.postings.Bound(l.next, last, l.norm))
	}
}

// boundAt returns the bound of the block that would hold doc.
func (l *list) boundAt(doc uint32) points {
	if doc >= l.block.end {
		last, density := l.postings.BlockBound(doc, l.norm)
		l.block = blockBounds{end: min(last, blob.NoDoc-1) + 1, density: density, score: l.bound(density)}
	}
	return l.block.score
}

// skip passes over the blocks, up to document last, in which no score exceeds
// toBeat. It returns the futile frequency of the block where it stops.
func (l *list) skip(last uint32, toBeat points) (futile uint32) {
	for ; l.next <= last; l.next = min(l.block.end, last+1) {
		if l.boundAt(l.next) <= toBeat {
			continue
		}
		// Where lengths are alike, as in a column of keywords, a block can mostly
		// just tie. infino's rounded bounds do not show that, but they do show
		// that it has no higher frequency.
		shortest, longest := l.column.LengthBounds(l.next, min(l.block.end-1, last))
		futile = l.futileFreq(toBeat, shortest)
		if l.block.density*boundSlack >= l.norm.Density(futile+1, longest) {
			break
		}
	}
	return futile
}

// read returns what is left of the next block, up to document last.
func (l *list) read(last uint32) (docs, freqs []uint32) {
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
	l.next = docs[len(docs)-1] + 1
	if l.next > last+1 {
		n, _ := slices.BinarySearch(docs, last+1)
		l.next = docs[n]
		docs, freqs = docs[:n], freqs[:n]
	}
	return docs, freqs
}

func has(p postings, doc uint32) bool { return p.Advance(doc) && p.Doc() == doc }
