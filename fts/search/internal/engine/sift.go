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
		taken, found := intersect(s.inRarer, s.inBlock, docs, at, cursor.BlockDocs())
		at += taken
		s.blockDocs = len(cursor.BlockDocs())
		if found > 0 {
			p.sift(q, level+1, pick(s.docs, docs, s.inRarer[:found]))
		}
	}
}

// judge takes the n documents that have passed so many sieves.
func (p *phrase) judge(q *inquiry, sieves, n int) {
	j := &p.run.jury
	j.places = resized(j.places, n)
	for i := range j.places {
		j.places[i] = uint32(i)
	}
	for _, s := range slices.Backward(p.sources[:sieves]) {
		passed := uint32(s.blockDocs - len(s.cursors[0].BlockDocs()))
		for seat, place := range j.places {
			s.picked[seat] = s.inBlock[place] - passed
			j.places[seat] = s.inRarer[place]
		}
	}
	if p.isPlain && p.judgeTogether(q, j) {
		return
	}
	for _, place := range j.places {
		p.try(q, place)
	}
}

// A key is a document's seat in a jury, and in its low bits the position at which a term
// would have the phrase end. The phrase stands where all its slots give the same key.
const (
	seatShift = 24
	// keyedPositions bounds positions and offsets, so that their sums fit below the seat.
	keyedPositions = 1 << (seatShift - 1)
	// mostKeys bounds the memory of a jury, and the time for which it cannot be cancelled.
	mostKeys = 1 << 15
)

// jury is up to a block of documents that have all the terms of a phrase.
type jury struct {
	// places are those in the inquiry, by seat.
	places []uint32
	// seats are those of the documents that may still match, and freqs how often at most.
	seats, freqs, scratch, lifts posting.Block
	scores                       [posting.BlockSize]points
	keys, others, found, unused  []uint32
}

// judgeTogether leaves the documents to be tried one by one if their keys are too many or too wide.
func (p *phrase) judgeTogether(q *inquiry, j *jury) (isDone bool) {
	seats := j.seats[:len(j.places)]
	for i := range seats {
		seats[i] = uint32(i)
	}
	if q.toBeat > 0 && p.scorer.isScoring() {
		seats = p.keepHopeful(q, j, seats)
	}
	for i := 0; i < len(p.slots) && len(seats) > 0; i++ {
		if !p.readKeys(j, p.slots[i], seats) {
			return false
		}
		if i == 0 {
			j.keys, j.others = j.others, j.keys
			continue
		}
		j.keepCommonKeys()
		seats = j.countKeys()
	}
	if len(seats) > 0 {
		scores := p.scoreSeats(q, j, seats)
		for i, seat := range seats {
			q.out.add(int(j.places[seat]), scores[i])
		}
	}
	return true
}

// keepHopeful takes all seats. A phrase occurs no more often than any of its terms.
func (p *phrase) keepHopeful(q *inquiry, j *jury, seats []uint32) []uint32 {
	for i, s := range p.sources {
		_, freqs := s.cursors[0].Block()
		if len(freqs) == 0 {
			return nil // the cursor has failed
		}
		for seat, place := range s.picked[:len(seats)] {
			if i == 0 {
				j.freqs[seat] = freqs[place]
			}
			j.freqs[seat] = min(j.freqs[seat], freqs[place])
		}
	}
	scores := p.scoreSeats(q, j, seats)
	for seat, place := range j.places {
		scores[seat] += q.in.scores[place]
	}
	return seats[:keepAbove(seats, scores, q.toBeat)]
}

// scoreSeats takes their frequencies from the jury.
func (p *phrase) scoreSeats(q *inquiry, j *jury, seats []uint32) []points {
	scores := j.scores[:len(seats)]
	if !p.scorer.isScoring() {
		clear(scores)
		return scores
	}
	places := pick(j.scratch[:], j.places, seats)
	docs := pick(places, q.in.docs, places)
	scoreAll(&p.scorer, scores, j.freqs[:], p.run.lengthsOf(p.column, docs))
	return scores
}

// readKeys sets others to those of one slot.
func (p *phrase) readKeys(j *jury, slot phraseSlot, seats []uint32) (ok bool) {
	cursor := slot.cursors[0]
	_, freqs := cursor.Block()
	if len(freqs) == 0 {
		return false // the cursor has failed
	}
	places := pick(j.scratch[:], slot.picked[:], seats)
	var keys uint64
	for i, seat := range seats {
		keys += uint64(freqs[places[i]])
		j.lifts[i] = seat<<seatShift + p.lastOffset - slot.offset
	}
	if keys > mostKeys || p.run.hasStopped() {
		return false
	}
	var highest uint32
	j.others, highest = cursor.AppendPositions(j.others[:0], places, j.lifts[:])
	return highest < keyedPositions
}

// keepCommonKeys keeps the keys that are among the others.
func (j *jury) keepCommonKeys() {
	j.found, j.unused = resized(j.found, len(j.keys)), resized(j.unused, len(j.keys))
	at, kept := 0, 0
	for others := range slices.Chunk(j.others, posting.BlockSize) {
		taken, found := intersect(j.found[kept:], j.unused, j.keys, at, others)
		at += taken
		kept += found
	}
	j.keys = pick(j.keys, j.keys, j.found[:kept])
}

// countKeys returns the seats that have keys, and sets their frequencies. A term may stand
// twice in one place, which is one match.
func (j *jury) countKeys() (seats []uint32) {
	const noKey = 1<<32 - 1 // which has no seat
	at, freq, before := -1, uint32(0), uint32(noKey)
	for _, key := range j.keys {
		// These compile to no branches, which would be mispredicted.
		isNewSeat := (key^before)>>seatShift != 0
		if isNewSeat {
			at++
		}
		if isNewSeat {
			freq = 0
		}
		if key != before {
			freq++
		}
		j.seats[at], j.freqs[at] = key>>seatShift, freq
		before = key
	}
	return j.seats[:at+1]
}
