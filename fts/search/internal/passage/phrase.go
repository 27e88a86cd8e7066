package passage

import (
	"context"
	"math"
	"slices"
	"sort"
)

type phrase struct {
	clause int
	slots  []slot
	slop   int64
}

type slot struct {
	offset  int64
	targets []int
	// One place cannot fill two slots that share a target. Of the earlier slots, the twin
	// is the last that has the same targets, and the rivals have only some of them.
	twin   int
	rivals []int
}

// reach is how many places after its start a match may end.
func (p *phrase) reach() int64 { return p.slots[len(p.slots)-1].offset + p.slop }

const (
	// phraseBatch is the fewest occurrences that are looked through at once.
	phraseBatch = 1 << 10
	// mostReach bounds the places whose occurrences wait. Only ready terms can be further apart.
	mostReach = 1 << 16
)

// phraseMatcher finds the phrases among the occurrences of one value.
//
// A token in a slot puts the phrase's start at its own place, less the slot's offset.
// The phrase matches where all slots can be filled with starts no further apart than
// the slop.
type phraseMatcher struct {
	phrases []phrase
	reach   int64
	emit    func(match)

	value int
	// waiting has the occurrences that a match may yet need, by target, in the order of
	// their places. The targets that have any are in use.
	waiting [][]*occurrence
	inUse   []int
	fresh   int     // occurrences since the last look
	next    []int64 // by phrase, the first start that is not yet tried
	filled  []*occurrence
}

func (m *phraseMatcher) init(q *Query, emit func(match)) {
	m.phrases = q.phrases
	m.emit = emit
	m.waiting = make([][]*occurrence, len(q.targets))
	m.next = make([]int64, len(q.phrases))
	for _, p := range q.phrases {
		m.reach = max(m.reach, min(p.reach(), mostReach))
	}
}

func (m *phraseMatcher) startValue(value int) {
	m.value = value
	for i := range m.next {
		m.next[i] = math.MinInt64 / 2
	}
}

func (m *phraseMatcher) add(ctx context.Context, o *occurrence) {
	if len(m.waiting[o.target]) == 0 {
		m.inUse = append(m.inUse, o.target)
	}
	m.waiting[o.target] = append(m.waiting[o.target], o)
	m.fresh++
	if m.fresh >= phraseBatch {
		m.look(ctx, int64(o.place))
	}
}

func (m *phraseMatcher) endValue(ctx context.Context) {
	if len(m.inUse) > 0 {
		m.look(ctx, math.MaxInt64/2)
	}
}

// firstWaiting returns the first byte at which a match may yet start, or else limit.
func (m *phraseMatcher) firstWaiting(limit int) int {
	for _, t := range m.inUse {
		limit = min(limit, m.waiting[t][0].Start)
	}
	return limit
}

// look finds the matches that lie before a place, and forgets what no later one needs.
func (m *phraseMatcher) look(ctx context.Context, before int64) {
	for i := range m.phrases {
		p := &m.phrases[i]
		for m.next[i]+p.reach() < before && ctx.Err() == nil {
			m.next[i] = min(m.try(p, m.next[i]), before-p.reach())
		}
	}
	m.fresh = 0
	stillInUse := m.inUse[:0]
	for _, t := range m.inUse {
		list := m.waiting[t]
		m.waiting[t] = append(list[:0], from(list, before-m.reach)...)
		if len(m.waiting[t]) > 0 {
			stillInUse = append(stillInUse, t)
		}
	}
	m.inUse = stillInUse
}

// try emits the match whose least start is the given one, if there is any. It returns
// the next start that may have one.
func (m *phraseMatcher) try(p *phrase, start int64) (next int64) {
	m.filled = m.filled[:0]
	least, most := int64(math.MaxInt64), start
	for _, s := range p.slots {
		place := start + s.offset
		if s.twin != none {
			place = max(place, int64(m.filled[s.twin].place)+1)
		}
		o := m.earliest(s.targets, place)
		if o == nil {
			return math.MaxInt64
		}
		own := int64(o.place) - s.offset
		if own > start+p.slop {
			return own - p.slop
		}
		for m.isTaken(s.rivals, o.place) {
			o = m.earliest(s.targets, int64(o.place)+1)
			if o == nil || int64(o.place)-s.offset > start+p.slop {
				return start + 1
			}
			own = int64(o.place) - s.offset
		}
		least, most = min(least, own), max(most, own)
		m.filled = append(m.filled, o)
	}
	if least > start {
		return least // where the same tokens are found again
	}
	m.emitFilled(p, least == most)
	return start + 1
}

func (m *phraseMatcher) isTaken(slots []int, place uint32) bool {
	return slices.ContainsFunc(slots, func(slot int) bool { return m.filled[slot].place == place })
}

func (m *phraseMatcher) emitFilled(p *phrase, isExact bool) {
	first, last := m.filled[0], m.filled[0]
	for _, o := range m.filled {
		if o.place < first.place {
			first = o
		}
		if o.place >= last.place {
			last = o
		}
		if !isExact && !o.isMarked {
			o.isMarked = true
			m.emit(match{value: m.value, clause: p.clause, first: o, last: o, isMarked: true})
		}
	}
	m.emit(match{value: m.value, clause: p.clause, first: first, last: last, counts: true, isMarked: isExact})
}

// earliest returns the first occurrence of any of the targets from a place on, or nil.
func (m *phraseMatcher) earliest(targets []int, place int64) (first *occurrence) {
	for _, t := range targets {
		if rest := from(m.waiting[t], place); len(rest) > 0 && (first == nil || rest[0].place < first.place) {
			first = rest[0]
		}
	}
	return first
}

func from(list []*occurrence, place int64) []*occurrence {
	return list[sort.Search(len(list), func(i int) bool { return int64(list[i].place) >= place }):]
}
