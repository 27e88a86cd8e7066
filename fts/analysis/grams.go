package analysis

import (
	"slices"
	"unicode/utf8"
)

// grams turns a sequence of unspaced characters into tokens: each character, and
// each pair of neighbours. So any piece of the sequence gives a subset of them.
//
// Marks that canonical ordering may swap share one place in it: each is a
// neighbour of the characters on both sides. That way their order makes no
// difference, wherever a piece is cut.
type grams struct {
	// The characters at the last two places. A place is held back until the
	// next begins, since it may gain a mark or a jamo.
	previous, current []rune
	atMarks           bool

	text [2 * utf8.UTFMax]byte
}

func (g *grams) add(r rune, c *char, sink Sink) {
	isMark := c.traits&movable != 0
	if isMark && g.atMarks {
		if i, found := slices.BinarySearch(g.current, r); !found {
			g.current = slices.Insert(g.current, i, r)
		}
		return
	}
	g.emit(sink)
	g.previous, g.current = g.current, g.previous
	g.current = append(g.current[:0], r)
	g.atMarks = isMark
}

// join adds r to the syllable being spelled in jamo, if it belongs there.
func (g *grams) join(r rune) bool {
	if len(g.current) == 0 {
		return false
	}
	syllable, ok := joinJamo(g.current[0], r)
	if ok {
		g.current[0] = syllable
	}
	return ok
}

func (g *grams) end(sink Sink) {
	if len(g.current) > 0 {
		g.emit(sink)
		g.previous = g.previous[:0]
		g.current = g.current[:0]
		g.atMarks = false
	}
}

func (g *grams) emit(sink Sink) {
	if placing, ok := sink.(PositionSink); ok {
		g.place(placing)
		return
	}
	for _, r := range g.current {
		for _, before := range g.previous {
			sink.Add(g.pair(before, r))
		}
		sink.Add(g.single(r))
	}
}

// place gives the tokens of emit their places. A pair shares that of its first
// character, so all pairs come before the current place is taken.
func (g *grams) place(sink PositionSink) {
	for _, r := range g.current {
		for _, before := range g.previous {
			sink.AddSynonym(g.pair(before, r))
		}
	}
	for i, r := range g.current {
		if i == 0 {
			sink.Add(g.single(r))
		} else {
			sink.AddSynonym(g.single(r))
		}
	}
}

func (g *grams) single(r rune) []byte { return utf8.AppendRune(g.text[:0], r) }

func (g *grams) pair(first, second rune) []byte { return utf8.AppendRune(g.single(first), second) }
