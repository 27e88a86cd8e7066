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
	for _, r := range g.current {
		// The character goes in the middle, and each neighbour just before it.
		const middle = utf8.UTFMax
		end := middle + utf8.EncodeRune(g.text[middle:], r)
		for _, before := range g.previous {
			start := middle - utf8.RuneLen(before)
			utf8.EncodeRune(g.text[start:], before)
			sink.Add(g.text[start:end])
		}
		sink.Add(g.text[middle:end])
	}
}
