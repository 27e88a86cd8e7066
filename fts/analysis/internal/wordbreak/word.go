package wordbreak

import (
	"bytes"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// Word is a segment that has a letter, a digit, an ideograph or an emoji.
type Word struct {
	Start, End int
	HasCapital bool
}

// Next returns the first word of a text from a place on, which is 0 or the end of a word.
func Next(text []byte, from int) (w Word, found bool) {
	for from < len(text) {
		if text[from] == ' ' { // no word starts with it, so it need not be measured
			from++
			continue
		}
		size, hasCapital := segment(text[from:])
		end := from + size
		if start := from + wordStart(text[from:end]); start < end {
			return Word{start, end, hasCapital}, true
		}
		from = end
	}
	return Word{}, false
}

// wordStart returns where the word of a segment starts, or the segment's size if it has none.
// A skin tone, or an emoji behind a joiner, clings to whatever is before it. The word leaves
// that out, so that it never has a space or a bad byte.
func wordStart(segment []byte) int {
	lead, at := first(segment)
	if lead&indexed != 0 || isKeycap(segment) {
		return 0
	}
	for at < len(segment) {
		c, size := first(segment[at:])
		switch {
		case c&indexed == 0:
			at += size
		case lead&connector != 0:
			return 0
		default:
			return at
		}
	}
	return at
}

// isKeycap finds the two that are not made from a digit.
func isKeycap(segment []byte) bool {
	const asEmoji, keycap = "\ufe0f", "\u20e3"
	return (segment[0] == '#' || segment[0] == '*') &&
		bytes.HasPrefix(bytes.TrimPrefix(segment[1:], []byte(asEmoji)), []byte(keycap))
}

// AppendLower appends a word in lower case, and stops once the result is longer than limit.
func AppendLower(lower, word []byte, limit int) []byte {
	for len(word) > 0 && len(lower) <= limit {
		c, size := first(word)
		if c&capital == 0 {
			lower = append(lower, word[:size]...)
		} else {
			r, _ := utf8.DecodeRune(word)
			lower = utf8.AppendRune(lower, ucd.Lower(r))
		}
		word = word[size:]
	}
	return lower
}
