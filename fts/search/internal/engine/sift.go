package engine

import (
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

// inquiry is the arguments of a phrase's probe.
type inquiry struct {
	out    *findings
	in     *batch
	toBeat points
}

// sieve is the documents that a source has in its current block, and all rarer ones have too.
type sieve struct {
	docs []uint32
	// inRarer is their places in the sieve before, and inBlock those in the cursor's block.
	inRarer, inBlock []uint32
	// blockDocs is how many were left of that block. To try a document moves the cursor on.
	blockDocs int
	// picked is inBlock for those that passed all the sieves.
	picked posting.Block
}

// sift passes docs through the sources from one on, a block at a time. So when some come out
// of the last, each cursor is still on the block that has their positions.
func (p *phrase) sift(q *inquiry, level int, docs []uint32) {
	if level == len(p.sources) || len(p.sources[level].terms) > 1 {
		p.judge(q, level, len(docs))
		return
	}
	s := p.sources[level]
	cursor := s.open(p.run)[0]
	s.docs, s.inRarer, s.inBlock = resized(s.docs, len(docs)), resized(s.inRarer, len(docs)), resized(s.inBlock, len(docs))
	for at := 0; at < len(docs) && p.run.err == nil && cursor.Advance(docs[at]); {
		taken, found := s.meet(docs, at, cursor.BlockDocs())
		at += taken
		if found > 0 && p.isWorthThinning(level+1) {
			found = p.thin(q, level+1, found)
		}
		if found > 0 {
			p.sift(q, level+1, pick(s.docs, docs, s.inRarer[:found]))
		}
	}
}

// meet is intersect. It is quick for the lead's own documents, which are mostly its whole block.
func (s *sieve) meet(docs []uint32, first int, block []uint32) (taken, found int) {
	s.blockDocs = len(block)
	if first == 0 && len(docs) == len(block) && slices.Equal(docs, block) {
		copy(s.inRarer, allPlaces[:])
		return len(docs), copy(s.inBlock, allPlaces[:])
	}
	return intersect(s.inRarer, s.inBlock, docs, first, block)
}

// allPlaces counts from 0.
var allPlaces = func() (places posting.Block) {
	for i := range places {
		places[i] = uint32(i)
	}
	return places
}()

// isWorthThinning reports whether the positions of so many sources rule out more, for their
// cost, than the documents of the next. They do if that is a word like "of".
func (p *phrase) isWorthThinning(sieves int) bool {
	const commonDensity = 8 // one document in so many
	return p.isPlain && sieves == 2 && len(p.sources) > sieves && commonDensity*p.sources[sieves].postings >= uint64(p.run.documents)
}

// thin takes the n documents in the last of some sieves, and keeps those in which the slots so
// far stand as the phrase has them.
func (p *phrase) thin(q *inquiry, sieves, n int) (kept int) {
	seats, ok := p.matchKeys(q, p.seatJury(sieves, n), p.sources[:sieves])
	if !ok {
		return n
	}
	s := p.sources[sieves-1]
	pick(s.inRarer, s.inRarer, seats)
	pick(s.inBlock, s.inBlock, seats)
	return len(seats)
}

// seatJury takes the n documents that have passed so many sieves.
func (p *phrase) seatJury(sieves, n int) *jury {
	j := &p.run.jury
	places := allPlaces[:n]
	for _, s := range slices.Backward(p.sources[:sieves]) {
		passed := uint32(s.blockDocs - len(s.cursors[0].BlockDocs()))
		picked, inRarer, inBlock, next := s.picked[:n], s.inRarer, s.inBlock, j.places[:n]
		for seat, place := range places {
			picked[seat], next[seat] = inBlock[place]-passed, inRarer[place]
		}
		places = next
	}
	j.size = n
	return j
}

// judge takes the n documents that have passed so many sieves.
func (p *phrase) judge(q *inquiry, sieves, n int) {
	if sieves == 0 {
		for place := range n {
			p.try(q, uint32(place))
		}
		return
	}
	j := p.seatJury(sieves, n)
	if p.isPlain {
		if seats, ok := p.matchKeys(q, j, p.sources); ok {
			for i, score := range p.scoreSeats(q, j, seats) {
				q.out.add(int(j.places[seats[i]]), score)
			}
			return
		}
	}
	for _, place := range j.places[:n] {
		p.try(q, place)
	}
}
