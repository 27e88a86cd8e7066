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
	futile := l.skip(last, toBeat)
	docs, freqs := l.read(last)
	b.keepAbove(futile, docs, freqs)
	return b.loadLengths(l.column)
}

func (b *batch) keepAbove(futile uint32, docs, freqs []uint32) {
	var kept uint
	for start := 0; start < len(freqs); start += freqsAtOnce {
		end := min(start+freqsAtOnce, len(freqs))
		if end-start == freqsAtOnce && noneAbove(int64(futile), (*[freqsAtOnce]uint32)(freqs[start:])) {
			continue
		}
		for i := start; i < end; i++ {
			// A branch here would be mispredicted, so store first and count after.
			b.docs[kept%batchDocs], b.freqs[kept%batchDocs] = docs[i], freqs[i]
			if freqs[i] > futile {
				kept++
			}
		}
	}
	b.loaded = int(kept)
}

const freqsAtOnce = 8

// noneAbove takes one branch for all: any frequency above n sets the sign bit.
func noneAbove(n int64, f *[8]uint32) bool {
	return (n-int64(f[0]))|(n-int64(f[1]))|(n-int64(f[2]))|(n-int64(f[3]))|
		(n-int64(f[4]))|(n-int64(f[5]))|(n-int64(f[6]))|(n-int64(f[7])) >= 0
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
	kept := b.candidates[:0]
	found := 0
	for _, c := range b.candidates {
		if c.score+l.windowBound <= toBeat || c.score+l.boundAt(c.doc) <= toBeat {
			continue
		}
		if has(l.postings, c.doc) {
			b.docs[found], b.freqs[found] = c.doc, l.postings.Freq()
			b.places[found] = uint32(len(kept))
			found++
		} else if l.required || c.score <= toBeat {
			continue
		}
		kept = append(kept, c)
	}
	b.candidates = kept
	b.loaded = found
	err := b.loadLengths(l.column)
	for i, place := range b.places[:found] {
		kept[place].score += l.score(b.freqs[i], b.lengths[i])
	}
	return err
}
