package engine

import (
	"math"
	"slices"
)

// sweep counts the matches of a phrase with slop, as Lucene does. Each slot stands at one of
// its positions, and so asks for the phrase to start somewhere. The slop that they need is the
// distance from the earliest such start to the latest. The earliest slot moves on, and
// when it has passed another, the least distance that it saw on its way is one match.
type sweep []sweepSlot

type sweepSlot struct {
	phraseSlot
	// rivals are the slots at other offsets that share a term, and must not use the same token.
	rivals []int
	ahead  []uint32 // its position, and those after
}

// newSweep takes slots in the order of their offsets.
func newSweep(slots []phraseSlot) sweep {
	s := make(sweep, len(slots))
	for i, slot := range slots {
		s[i].phraseSlot = slot
		for j, other := range slots {
			sharesTerm := slices.ContainsFunc(slot.terms, func(t *Term) bool { return slices.Contains(other.terms, t) })
			if sharesTerm && other.offset != slot.offset {
				s[i].rivals = append(s[i].rivals, j)
			}
		}
	}
	return s
}

func (s *sweepSlot) start() int64 { return int64(s.ahead[0]) - int64(s.offset) }

// freq stops at the first match unless all are wanted.
func (s sweep) freq(r *Run, doc uint32, slop int64, wantsAll bool) (freq float64) {
	if !s.enter(r, doc) {
		return 0
	}
	for more := true; more && (wantsAll || freq == 0); {
		var distance int64
		distance, more = s.moveEarliest(r)
		if distance <= slop {
			freq += 1 / float64(1+distance)
		}
	}
	return freq
}

// enter puts each slot at its first position that no rival needs.
func (s sweep) enter(r *Run, doc uint32) (ok bool) {
	for i := range s {
		if s[i].ahead = s[i].positionsIn(r, doc); len(s[i].ahead) == 0 {
			return false
		}
	}
	for i := range s {
		if !s.settle(r, i) {
			return false
		}
	}
	return true
}

// moveEarliest returns the least distance on its way, and whether the sweep can go on.
func (s sweep) moveEarliest(r *Run) (least int64, more bool) {
	earliest := 0
	second := int64(math.MaxInt64) // the earliest start of the others
	for i := 1; i < len(s); i++ {
		start := s[i].start()
		if start < s[earliest].start() {
			start = s[earliest].start()
			earliest = i
		}
		second = min(second, start)
	}
	moving := &s[earliest]
	for least = math.MaxInt64; moving.start() <= second; {
		least = min(least, s.latestStart()-moving.start())
		if !moving.step(r) || !s.settle(r, earliest) {
			return least, false
		}
	}
	return least, true
}

func (s sweep) latestStart() int64 {
	latest := s[0].start()
	for i := range s[1:] {
		latest = max(latest, s[i+1].start())
	}
	return latest
}

func (s *sweepSlot) step(r *Run) (ok bool) {
	const stepsPerCheck = 256
	s.ahead = s.ahead[1:]
	return len(s.ahead) > 0 && (len(s.ahead)%stepsPerCheck != 0 || !r.hasStopped())
}

// settle takes a slot that has moved. While it shares a token with a rival, the later of
// the two in the phrase moves on.
func (s sweep) settle(r *Run, moved int) (ok bool) {
	for len(s[moved].rivals) > 0 {
		at := slices.IndexFunc(s[moved].rivals, func(i int) bool { return s[i].ahead[0] == s[moved].ahead[0] })
		if at < 0 {
			return true
		}
		later := max(moved, s[moved].rivals[at])
		if r.hasStopped() || !s[later].step(r) || later != moved && !s.settle(r, later) {
			return false
		}
	}
	return true
}
