// Package ucd holds the parts of the Unicode Character Database that the analyzers
// need, frozen at version 15.0. Those of Go and x/text change with their releases,
// and a blob's tokens must not.
//
// A [Set] is a category, a property or a script. [Caseless] and [SpellSign] map one
// character to several, and a [Composer] puts a text into NFC. The tables are plain
// data, so they cost nothing at start-up. generate_test.go writes them.
package ucd

//go:generate go test -run TestTablesAreGenerated -update

import (
	"slices"
	"unicode/utf8"
)

// Set is a set of code points, as ranges in ascending order.
type Set []Range

// Range is the code points from First to Last.
type Range struct{ First, Last rune }

func (g Range) compare(r rune) int {
	switch {
	case g.Last < r:
		return -1
	case g.First > r:
		return 1
	default:
		return 0
	}
}

// Has reports whether r is in s.
func (s Set) Has(r rune) bool {
	_, found := slices.BinarySearchFunc(s, r, Range.compare)
	return found
}

// In reports whether r is in any of the sets.
func In(r rune, sets ...Set) bool {
	return slices.ContainsFunc(sets, func(s Set) bool { return s.Has(r) })
}

// mapping gives from[i] the text to[ends[i]:ends[i+1]].
type mapping struct {
	from []rune
	ends []uint16
	to   string
}

func (m *mapping) of(r rune) string {
	i, found := slices.BinarySearch(m.from, r)
	if !found {
		return string(r)
	}
	return m.to[m.ends[i]:m.ends[i+1]]
}

// Caseless returns r in NFKD, with its case fully folded, and in lower case. It
// leaves a Hangul syllable whole.
func Caseless(r rune) string { return caseless.of(r) }

// Lower returns the simple lower case of r, which is one character whatever is around it.
func Lower(r rune) rune {
	if i, found := slices.BinarySearch(lower.from, r); found {
		r, _ = utf8.DecodeRuneInString(lower.to[lower.ends[i]:])
	}
	return r
}

// SpellSign returns the NFKC of a character of category S or No, and any other r as it is.
func SpellSign(r rune) string { return signs.of(r) }
