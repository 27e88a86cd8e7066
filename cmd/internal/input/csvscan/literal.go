package csvscan

import (
	"slices"
	"strings"
)

// literalWords are booleans, and what programs write in place of a number.
var literalWords = []string{"true", "false", "nan", "inf", "infinity", "null", "na", "n/a"}

// IsLiteral reports whether a cell is what JSON would hold as a number or boolean.
// The comma is there for decimal commas. A code such as 007 is text.
func IsLiteral(cell []byte) bool {
	rest, _ := cutAnyByte(cell, "-")
	if len(rest) > 0 && !isDigit(rest[0]) {
		return slices.ContainsFunc(literalWords, func(word string) bool {
			return len(word) == len(rest) && strings.EqualFold(word, string(rest))
		})
	}
	if len(rest) > 1 && rest[0] == '0' && isDigit(rest[1]) {
		return false
	}
	rest, ok := cutDigits(rest)
	if fraction, found := cutAnyByte(rest, ".,"); found && ok {
		rest, ok = cutDigits(fraction)
	}
	if exponent, found := cutAnyByte(rest, "eE"); found && ok {
		exponent, _ = cutAnyByte(exponent, "+-")
		rest, ok = cutDigits(exponent)
	}
	return ok && len(rest) == 0
}

func cutAnyByte(text []byte, set string) (rest []byte, found bool) {
	if len(text) > 0 && strings.IndexByte(set, text[0]) >= 0 {
		return text[1:], true
	}
	return text, false
}

func cutDigits(text []byte) (rest []byte, found bool) {
	for len(text) > 0 && isDigit(text[0]) {
		text = text[1:]
		found = true
	}
	return text, found
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
