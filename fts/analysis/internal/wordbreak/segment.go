// Package wordbreak finds the words of a text by the default rules of Unicode Standard
// Annex 29, at version 15.0. Names such as WB4 are those of its rules.
//
// segment.go has the rules, which cut a text into segments. word.go tells which of those are
// words, and ascii.go gets the same words more quickly from runs of ASCII letters and digits.
package wordbreak

import "bytes"

const joiner = "\u200d"

// segment returns the size of the first segment of a text that is not empty, and whether it has
// a capital.
func segment(text []byte) (end int, hasCapital bool) {
	last, end := first(text) // the last that is not attached, unless it is the first
	if last&newline != 0 {
		if bytes.HasPrefix(text, []byte("\r\n")) { // WB3
			end++
		}
		return end, false // WB3a
	}
	all := last
	lastEnd := end
	for end < len(text) {
		if last&letter != 0 {
			if size, final, some := narrowLetters(text[end:]); size > 0 { // WB5
				last = final
				all |= some
				end += size
			}
		}
		next, size := first(text[end:])
		switch {
		case last&(letter|numeric|connector) != 0 && next&(letter|numeric|connector) != 0: // WB5, WB8 to WB10, WB13a, WB13b
		case next&attached != 0: // WB4
			end += size
			continue
		case last&(katakana|connector) != 0 && next&(katakana|connector) != 0: // WB13 to WB13b
		case last&next&space != 0 && lastEnd == end: // WB3d
		case next&pictograph != 0 && bytes.HasSuffix(text[:end], []byte(joiner)): // WB3c
		case last&next&flagHalf != 0: // WB15, WB16
			next &^= flagHalf // a third starts another flag
		case next&(midLetter|midNumber|doubleQuote) == 0:
			return end, all&capital != 0
		default:
			if beyond, more := firstUnattached(text[end+size:]); bridges(last, next, beyond) {
				next = beyond
				size += more
			} else if last&hebrew == 0 || text[end] != '\'' { // WB7a
				return end, all&capital != 0
			}
		}
		last = next
		all |= next
		end += size
		lastEnd = end
	}
	return end, all&capital != 0
}

// bridges reports whether the punctuation in the middle joins its neighbours.
func bridges(before, middle, after char) bool {
	both := before & after
	return both&letter != 0 && middle&midLetter != 0 || // WB6, WB7
		both&hebrew != 0 && middle&doubleQuote != 0 || // WB7b, WB7c
		both&numeric != 0 && middle&midNumber != 0 // WB11, WB12
}

// firstUnattached describes the first character that is not attached, and tells where it ends.
func firstUnattached(text []byte) (c char, end int) {
	for {
		c, size := first(text[end:])
		end += size
		if c&attached == 0 {
			return c, end
		}
	}
}
