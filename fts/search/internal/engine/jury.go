package engine

import (
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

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
	size int
	// places are those in the inquiry, by seat.
	places posting.Block
	// seats are those of the documents that may still match, and freqs how often at most.
	seats, freqs, scratch, lifts posting.Block
	scores                       [posting.BlockSize]points
	keys, others, found, unused  []uint32
}

// matchKeys returns the seats in which the slots of some sources match, and sets their
// frequencies. It gives up where the keys are too many or too wide.
func (p *phrase) matchKeys(q *inquiry, j *jury, sources []*source) (seats []uint32, ok bool) {
	seats = allPlaces[:j.size]
	if q.toBeat > 0 && p.scorer.isScoring() {
		seats = p.keepHopeful(q, j, sources)
	}
	for i, slot := range p.slots {
		switch {
		case len(seats) == 0 || !slices.Contains(sources, slot.source):
		case !p.readKeys(j, slot, seats):
			return nil, false
		case i == 0:
			j.keys, j.others = j.others, j.keys
		default:
			j.keepCommonKeys()
			seats = j.countKeys()
		}
	}
	return seats, true
}

// keepHopeful returns the seats that may be hits. A phrase occurs no more often than any of its terms.
func (p *phrase) keepHopeful(q *inquiry, j *jury, sources []*source) (seats []uint32) {
	seats = j.seats[:j.size]
	copy(seats, allPlaces[:])
	least := j.freqs[:j.size]
	for i, s := range sources {
		_, freqs := s.cursors[0].Block()
		if len(freqs) == 0 {
			return nil // the cursor has failed
		}
		if i == 0 {
			pick(least, freqs, s.picked[:j.size])
			continue
		}
		for seat, place := range s.picked[:len(least)] {
			least[seat] = min(least[seat], freqs[place])
		}
	}
	scores := p.scoreSeats(q, j, seats)
	for seat, place := range j.places[:len(scores)] {
		scores[seat] += q.in.scores[place]
	}
	return seats[:keepAbove(seats, scores, q.toBeat)]
}

// scoreSeats takes their frequencies from the jury.
func (p *phrase) scoreSeats(q *inquiry, j *jury, seats []uint32) []points {
	scores := j.scores[:len(seats)]
	if !p.scorer.isScoring() || len(seats) == 0 {
		clear(scores)
		return scores
	}
	places := pick(j.scratch[:], j.places[:], seats)
	docs := pick(places, q.in.docs, places)
	p.run.scoreAll(&p.scorer, scores, p.column, docs, j.freqs[:])
	return scores
}

// readKeys sets others to those of one slot.
func (p *phrase) readKeys(j *jury, slot phraseSlot, seats []uint32) (ok bool) {
	cursor := slot.cursors[0]
	_, freqs := cursor.Block()
	if len(freqs) == 0 {
		return false // the cursor has failed
	}
	places, lifts, picked := j.scratch[:len(seats)], j.lifts[:len(seats)], &slot.picked
	toEnd := p.lastOffset - slot.offset
	var keys uint64
	for i, seat := range seats {
		place := picked[seat%posting.BlockSize]
		keys += uint64(freqs[place])
		places[i], lifts[i] = place, seat<<seatShift+toEnd
	}
	if keys > mostKeys || p.run.hasStopped() {
		return false
	}
	var highest uint32
	j.others, highest = appendLifted(cursor, j.others[:0], places, lifts)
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
