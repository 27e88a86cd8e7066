package fts

import (
	"math"
	"math/bits"
)

// A huge cell has too many terms for an empty lane. It is read several times, each
// time for the terms of one hash class.

// hashClass is the tokens whose hashes agree with value under mask. The zero
// value has them all.
type hashClass struct{ mask, value uint32 }

func (c hashClass) has(hash uint32) bool { return hash&c.mask == c.value }

// each calls try for the class, and for both halves of any class that does not fit.
func (c hashClass) each(try func(hashClass) (fit bool, err error)) error {
	if fit, err := try(c); fit || err != nil {
		return err
	}
	mask := c.mask<<1 | 1
	if err := (hashClass{mask, c.value}).each(try); err != nil {
		return err
	}
	return hashClass{mask, c.value | (c.mask + 1)}.each(try)
}

func (l *lane) addHuge(c *laneColumn, doc uint32) error {
	// Memory in proportion to the cell's size keeps the passes over it few.
	l.extraBytes = l.content.size
	if l.content.form == weightedTerms {
		l.extraBytes /= 2 // whoever parsed it holds the terms twice already
	}
	defer func() { l.extraBytes = 0 }()
	filter := tokenFilter{maxTerms: noCap, newBefore: math.MaxInt64}
	if most := l.options.Pruning.MaxDistinctTokens; most > 0 {
		var err error
		if filter, err = l.planDistinctCap(c, int64(most)); err != nil {
			return err
		}
	}
	err := hashClass{}.each(func(class hashClass) (bool, error) {
		filter.class = class
		return l.addFiltered(c, doc, filter)
	})
	if err != nil {
		return err
	}
	return l.seal("one document filled the memory budget")
}

// planDistinctCap returns a filter that keeps the first so many terms of a huge cell,
// whatever its class. Which come first cannot be told from one class alone, and
// neither can the length that they leave the cell, so each takes a pass over all.
func (l *lane) planDistinctCap(c *laneColumn, most int64) (tokenFilter, error) {
	var firsts bitSet
	filter := tokenFilter{maxTerms: noCap, newBefore: math.MaxInt64, firsts: &firsts}
	if _, err := l.survey(c, filter); err != nil {
		return tokenFilter{}, err
	}
	filter.firsts = nil
	filter.newBefore = firsts.nth(most)
	capped, err := l.survey(c, filter)
	filter.cappedInAll = capped
	return filter, err
}

// survey scans the cell class by class in an empty lane, and keeps nothing. It
// returns how many tokens the filter's cap left out.
func (l *lane) survey(c *laneColumn, filter tokenFilter) (capped int64, err error) {
	err = hashClass{}.each(func(class hashClass) (bool, error) {
		filter.class = class
		fit := l.scanCell(c, filter)
		if fit {
			capped += l.scan.filter.capped
		}
		l.freeHoldings()
		return fit, l.failure()
	})
	return capped, err
}

// bitSet grows as its bits are set.
type bitSet []uint64

func (s *bitSet) set(bit int64) {
	word := int(bit / 64)
	if missing := word + 1 - len(*s); missing > 0 {
		*s = append(*s, make([]uint64, missing)...)
	}
	(*s)[word] |= 1 << (bit % 64)
}

// nth returns the bit that has n set bits before it, or one past all.
func (s bitSet) nth(n int64) int64 {
	for i, word := range s {
		if count := int64(bits.OnesCount64(word)); n >= count {
			n -= count
			continue
		}
		for range n {
			word &= word - 1
		}
		return 64*int64(i) + int64(bits.TrailingZeros64(word))
	}
	return math.MaxInt64
}
