package search

import (
	"math/bits"
	"sync"
)

// batchDocs is the most documents that are scored together. Their sums fit the
// CPU's first cache.
const batchDocs = 4096

// batch holds the candidates for the top, and the memory to score them in.
type batch struct {
	candidates []scoredDoc // in ascending order

	// What several leads add up to, by distance from a first document. Both are
	// all zero between uses.
	sums    [batchDocs]points
	touched [batchDocs / 64]uint64

	// The postings that a follower has for candidates, and where those are.
	docs, freqs, places [batchDocs]uint32
	lengths             [batchDocs]uint32
}

var batches = sync.Pool{New: func() any { return &batch{candidates: make([]scoredDoc, batchDocs)} }}

func (b *batch) lengthsOf(t *term, docs []uint32) ([]uint32, error) {
	lengths := b.lengths[:len(docs)]
	return lengths, t.column.Lengths(lengths, docs)
}

// nominate makes the candidates those of t's postings that exceed toBeat.
func (b *batch) nominate(t *term, docs, freqs []uint32, toBeat points) error {
	lengths, err := b.lengthsOf(t, docs)
	candidates := b.candidates[:0]
	for i, doc := range docs {
		if score := t.score(freqs[i], lengths[i]); score > toBeat {
			candidates = append(candidates, scoredDoc{doc, score})
		}
	}
	b.candidates = candidates
	return err
}

// accumulate adds the scores of t's postings to the sums.
func (b *batch) accumulate(t *term, docs, freqs []uint32, first uint32) error {
	lengths, err := b.lengthsOf(t, docs)
	for i, doc := range docs {
		at := (doc - first) % batchDocs
		b.sums[at] += t.score(freqs[i], lengths[i])
		b.touched[at/64] |= 1 << (at % 64)
	}
	return err
}

// nominateAccumulated makes the candidates those whose sums exceed toBeat.
func (b *batch) nominateAccumulated(first uint32, toBeat points) {
	candidates := b.candidates[:0]
	for i, word := range &b.touched {
		for ; word != 0; word &= word - 1 {
			at := uint32(64*i+bits.TrailingZeros64(word)) % batchDocs
			if b.sums[at] > toBeat {
				candidates = append(candidates, scoredDoc{first + at, b.sums[at]})
			}
			b.sums[at] = 0
		}
	}
	clear(b.touched[:])
	b.candidates = candidates
}

// probe adds l's scores to the candidates, and drops some that then cannot
// exceed toBeat, and all that lack a required term.
func (b *batch) probe(l *list, toBeat points) error {
	kept, found := b.candidates[:0], 0
	for _, c := range b.candidates {
		if c.score+l.windowBound <= toBeat || c.score+l.boundAt(c.doc) <= toBeat {
			continue
		}
		if has(l.postings, c.doc) {
			b.docs[found], b.freqs[found], b.places[found] = c.doc, l.postings.Freq(), uint32(len(kept))
			found++
		} else if l.required || c.score <= toBeat {
			continue
		}
		kept = append(kept, c)
	}
	lengths, err := b.lengthsOf(l.term, b.docs[:found])
	for i, length := range lengths {
		kept[b.places[i]].score += l.score(b.freqs[i], length)
	}
	b.candidates = kept
	return err
}
