package analysis

import (
	"unicode"

	"golang.org/x/text/unicode/rangetable"
)

// class is the part that a folded character plays in a text.
type class uint8

const (
	separator class = iota
	ignored         // as if it were not there
	wordBreak       // ends a word, but not a sequence of unspaced characters
	letter          // a letter or digit of a script with spaces
	mark            // belongs to the letter before it
	unspaced        // a letter, digit or mark of a script without spaces
)

const zeroWidthSpace = '\u200b'

func classOf(r rune) class {
	switch {
	case isAtom(r):
		return unspaced
	case !isAssigned(r), isApostrophe(r), unicode.Is(unicode.Prepended_Concatenation_Mark, r):
		return separator
	case r == zeroWidthSpace:
		return wordBreak
	case isInvisible(r), isOptional(r):
		return ignored
	case !unicode.In(r, unicode.L, unicode.N, unicode.M):
		return separator
	case unicode.In(r, unspacedScripts...):
		return unspaced
	case unicode.IsMark(r):
		return mark
	default:
		return letter
	}
}

// isAssigned keeps out the characters that Go and x/text learn in later
// releases, which would change the tokens, and those for private use.
func isAssigned(r rune) bool {
	return !unicode.Is(unicode.Co, r) && unicode.Is(rangetable.Assigned("15.0.0"), r)
}

// isAtom reports whether r is a unified ideograph or a Hangul syllable, which
// folding leaves alone. Planes 2 and 3 are set aside for ideographs, so those
// still to come are included.
func isAtom(r rune) bool {
	return r >= 0x4e00 && r <= 0x9fff || // CJK Unified Ideographs
		r >= firstSyllable && r <= lastSyllable ||
		r >= 0x20000 && r < 0x2f800 || // plane 2, up to its compatibility ideographs
		r >= 0x30000 && r <= 0x3ffff // plane 3
}

// isApostrophe finds the modifier letters, such as ʼ and ʻ, that people also
// type as '.
func isApostrophe(r rune) bool { return r >= 0x2b9 && r <= 0x2bf }

func isInvisible(r rune) bool {
	return unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// isOptional finds what a writer may add to a word without making it another.
func isOptional(r rune) bool {
	const madda, hamzaBelow = 0x653, 0x655 // parts of letters such as آ and إ
	if r >= madda && r <= hamzaBelow {
		return false
	}
	return unicode.In(r, unicode.Me, arabicExtras) ||
		unicode.IsMark(r) && unicode.In(r, unicode.Arabic, unicode.Hebrew)
}

// arabicExtras is what the marks of the Arabic script proper leave out.
var arabicExtras = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x0640, Hi: 0x0640, Stride: 1}, // tatweel
	{Lo: 0x064b, Hi: 0x0652, Stride: 1}, // vowel points shared with Syriac
	{Lo: 0x0670, Hi: 0x0670, Stride: 1}, // superscript alef
	{Lo: 0x06e5, Hi: 0x06e6, Stride: 1}, // small waw and yeh
}}

var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Bopomofo, unicode.Hangul, unicode.Yi,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar,
	unicode.Tai_Le, unicode.New_Tai_Lue, unicode.Tai_Tham, unicode.Tai_Viet,
	// These belong to no one script: 〆, 〱, the voicing marks, ー and the like.
	{R16: []unicode.Range16{{Lo: 0x3000, Hi: 0x30ff, Stride: 1}}},
}

func takesAccents(r rune) bool { return unicode.In(r, unicode.Latin, unicode.Greek) }
