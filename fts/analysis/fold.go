package analysis

import (
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// accents says what becomes of the accents on Latin and Greek letters.
type accents uint8

const (
	dropAccents accents = iota
	keepAccents
	// keepDotless is keepAccents, and also keeps ı apart from i, as Turkish does.
	keepDotless
)

// drops reports whether a mark is left off a Latin or Greek letter. The dot of
// İ always is, so that its word is found in either case.
func (a accents) drops(base, mark rune) bool {
	const dotAbove = '\u0307'
	return a == dropAccents || base == 'i' && mark == dotAbove
}

// fold returns what r stands for: decomposed, and without case. Each character
// of the result folds to itself.
func (a accents) fold(r rune) string {
	var folded []rune
	for _, part := range ucd.Caseless(r) {
		if n := len(folded); n > 0 {
			last := folded[n-1]
			if syllable, ok := joinJamo(last, part); ok {
				folded[n-1] = syllable
				continue
			}
			if ucd.Mark.Has(part) && takesAccents(last) && a.drops(last, part) {
				continue
			}
		}
		folded = append(folded, []rune(a.respell(part))...)
	}
	if standsApart(r) {
		return string(zeroWidthSpace) + string(folded) + string(zeroWidthSpace)
	}
	return string(folded)
}

// respell covers the letters that Unicode does not take apart.
func (a accents) respell(r rune) string {
	if r == 'ı' && a != keepDotless { // its capital is I
		return "i"
	}
	if a == dropAccents {
		return plainLetters.Replace(string(r))
	}
	return string(r)
}

var plainLetters = strings.NewReplacer(
	"đ", "d", "ð", "d", "ǥ", "g", "ħ", "h", "ł", "l", "ø", "o", "ŧ", "t", "æ", "ae", "œ", "oe")

// standsApart finds the signs, such as ™, ½ and ①, whose letters or digits are
// no part of the word beside them. Those of m² and H₂O are.
func standsApart(r rune) bool {
	const lastSubscript = 0x209f
	spelled := ucd.SpellSign(r)
	return utf8.RuneCountInString(spelled) > 1 ||
		spelled != string(r) && ucd.Number.Has(r) && r > lastSubscript
}
