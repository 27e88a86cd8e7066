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

	// The postings that are about to be scored. For a follower, places tells
	// which candidate each belongs to.
	docs, freqs, lengths, places [batchDocs]uint32
	loaded                       int
}

var batches = sync.Pool{New: func() any { return &batch{candidates: make([]scoredDoc, batchDocs)} }}

// load takes in l's next postings up to document last, except some of those
// that cannot exceed toBeat.
func (b *batch) load(l *list, last uint32, toBeat points) error {
	docs, freqs := l.read(last, toBeat)
	var futile uint32
	if toBeat > 0 && len(docs) > 0 {
		shortest, err := l.column.LengthBound(docs[0], docs[len(docs)-1])
		if err != nil {
			return err
		}
		futile = l.futileFreq(toBeat, shortest)
	}
	b.keepAbove(futile, docs, freqs)
	return b.loadLengths(l.column)
}

func (b *batch) keepAbove(futile uint32, docs, freqs []uint32) {
	docs = docs[:len(freqs)]
	var kept uint
	for i, freq := range freqs {
		if freq > futile {
			b.docs[kept%batchDocs], b.freqs[kept%batchDocs] = docs[i], freq
			kept++
		}
	}
	b.loaded = int(kept)
}

func (b *batch) loadLengths(c *column) error {
	return c.Lengths(b.lengths[:b.loaded], b.docs[:b.loaded])
}

// nominateLoaded makes the candidates those loaded postings that exceed toBeat.
func (b *batch) nominateLoaded(s *scorer, toBeat points) {
	candidates := b.candidates[:0]
	for i, doc := range b.docs[:b.loaded] {
		if score := s.score(b.freqs[i], b.lengths[i]); score > toBeat {
			candidates = append(candidates, scoredDoc{doc, score})
		}
	}
	b.candidates = candidates
}

// accumulate adds the scores of the loaded postings to the sums.
func (b *batch) accumulate(s *scorer, first uint32) {
	for i, doc := range b.docs[:b.loaded] {
		at := (doc - first) % batchDocs
		b.sums[at] += s.score(b.freqs[i], b.lengths[i])
		b.touched[at/64] |= 1 << (at % 64)
	}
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
	b.candidates, b.loaded = kept, found
	err := b.loadLengths(l.column)
	for i, place := range b.places[:found] {
		kept[place].score += l.score(b.freqs[i], b.lengths[i])
	}
	return err
}
