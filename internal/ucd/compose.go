package ucd

import (
	"cmp"
	"slices"
	"unicode/utf8"
)

// Combining is how a character of a decomposed text takes part in normalization.
type Combining struct {
	// Class is its canonical combining class. A character of class 0 is a starter.
	Class uint8
	// Merges is set if it composes with some character before it.
	Merges bool
}

// Attaches reports whether the character may merge with, or move among, those before it.
func (c Combining) Attaches() bool { return c != Combining{} }

type combiningRange struct {
	Range
	Combining
}

// CombiningOf returns the zero value for a character that has a decomposition.
func CombiningOf(r rune) Combining {
	if r < combining[0].First {
		return Combining{}
	}
	i, found := slices.BinarySearchFunc(combining, r, combiningRange.compare)
	if !found {
		return Combining{}
	}
	return combining[i].Combining
}

// composition is a pair of characters, and the one that NFC makes of them.
type composition struct{ first, second, both rune }

func composePair(first, second rune) (both rune, ok bool) {
	i, found := slices.BinarySearchFunc(compositions, composition{first: first, second: second}, compareCompositions)
	if !found {
		return 0, false
	}
	return compositions[i].both, true
}

func compareCompositions(a, b composition) int {
	return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.second, b.second))
}

// Composer puts decomposed text into NFC, by the algorithm of UAX 15, but leaves
// Hangul jamo apart. It reuses its memory. The zero value is ready.
type Composer struct {
	// segment is a character and those that attach to it, in canonical order.
	segment []character
}

type character struct {
	code rune
	Combining
}

// Append appends the NFC of text to dst. The marks of text may be in any order. Its
// time grows with the square of the number in a row, which the caller must bound.
func (c *Composer) Append(dst, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		next := character{r, CombiningOf(r)}
		if !next.Attaches() {
			dst = c.flush(dst)
		}
		c.insert(next)
	}
	return c.flush(dst)
}

func (c *Composer) insert(next character) {
	at := len(c.segment)
	c.segment = append(c.segment, next)
	for ; at > 0 && next.Class != 0 && c.segment[at-1].Class > next.Class; at-- {
		c.segment[at] = c.segment[at-1]
	}
	c.segment[at] = next
}

// flush composes the segment, and moves it to dst.
func (c *Composer) flush(dst []byte) []byte {
	const none = -1
	starter := none
	kept := c.segment[:0]
	for _, next := range c.segment {
		last := len(kept) - 1
		reachesStarter := starter != none && (starter == last || kept[last].Class < next.Class)
		if next.Merges && reachesStarter {
			if both, ok := composePair(kept[starter].code, next.code); ok {
				kept[starter].code = both
				continue
			}
		}
		if next.Class == 0 {
			starter = len(kept)
		}
		kept = append(kept, next)
	}
	for _, char := range kept {
		dst = utf8.AppendRune(dst, char.code)
	}
	c.segment = c.segment[:0]
	return dst
}
