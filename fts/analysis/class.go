package analysis

import "github.com/ftsblob/ftsblob/internal/ucd"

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
	case !ucd.Assigned.Has(r), isApostrophe(r), ucd.PrependedConcatenationMark.Has(r):
		return separator
	case r == zeroWidthSpace:
		return wordBreak
	case isInvisible(r), isOptional(r):
		return ignored
	case !ucd.In(r, ucd.Letter, ucd.Number, ucd.Mark):
		return separator
	case ucd.In(r, unspacedScripts...):
		return unspaced
	case ucd.Mark.Has(r):
		return mark
	default:
		return letter
	}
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
	return ucd.In(r, ucd.Format, ucd.VariationSelector, ucd.OtherDefaultIgnorableCodePoint)
}

// isOptional finds what a writer may add to a word without making it another.
func isOptional(r rune) bool {
	// These marks are parts of letters such as آ and إ.
	const (
		madda      = 0x653
		hamzaBelow = 0x655
	)
	if r >= madda && r <= hamzaBelow {
		return false
	}
	return ucd.In(r, ucd.EnclosingMark, arabicExtras) ||
		ucd.Mark.Has(r) && ucd.In(r, ucd.Arabic, ucd.Hebrew)
}

// arabicExtras is what the marks of the Arabic script proper leave out.
var arabicExtras = ucd.Set{
	{First: 0x0640, Last: 0x0640}, // tatweel
	{First: 0x064b, Last: 0x0652}, // vowel points shared with Syriac
	{First: 0x0670, Last: 0x0670}, // superscript alef
	{First: 0x06e5, Last: 0x06e6}, // small waw and yeh
}

var unspacedScripts = []ucd.Set{
	ucd.Han, ucd.Hiragana, ucd.Katakana, ucd.Bopomofo, ucd.Hangul, ucd.Yi,
	ucd.Thai, ucd.Lao, ucd.Khmer, ucd.Myanmar,
	ucd.TaiLe, ucd.NewTaiLue, ucd.TaiTham, ucd.TaiViet,
	// These belong to no one script: 〆, 〱, the voicing marks, ー and the like.
	{{First: 0x3000, Last: 0x30ff}},
}

func takesAccents(r rune) bool { return ucd.In(r, ucd.Latin, ucd.Greek) }
