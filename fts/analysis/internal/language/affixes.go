package language

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// leastStemLetters is what the rules of this file leave of a word.
const leastStemLetters = 3

func isLongEnough(stem string) bool { return utf8.RuneCountInString(stem) >= leastStemLetters }

// joinUmlauts reads ae, oe and ue as ä, ö and ü, which have lost their dots by now. The u
// of "Bauer", "neue" and "Quelle" is no such one.
func joinUmlauts(word []byte) []byte {
	joined := word[:0]
	var last, beforeLast byte
	for _, c := range word {
		isUmlaut := last == 'a' || last == 'o' ||
			last == 'u' && beforeLast != 'a' && beforeLast != 'e' && beforeLast != 'q'
		if c == 'e' && isUmlaut {
			continue
		}
		joined = append(joined, c)
		last, beforeLast = c, last
	}
	return joined
}

// joinLeadingAA reads "Aarhus" as "Århus". Further on, aa is often where two words meet.
func joinLeadingAA(word []byte) []byte {
	if bytes.HasPrefix(word, []byte("aa")) {
		copy(word, "å")
	}
	return word
}

// dropIrishH takes off the h that a vowel gains, as in "na héisc". Few words have their own.
func dropIrishH(word string) string {
	if len(word) > leastStemLetters && word[0] == 'h' && strings.ContainsRune("aeiou", rune(word[1])) {
		return word[1:]
	}
	return word
}

// dropSpanishI takes off what is left of -ía and -ió, which the stemmer cannot tell from
// -ia and -io without their accents.
func dropSpanishI(stem string) string {
	if rest, ok := strings.CutSuffix(stem, "i"); ok && isLongEnough(rest) {
		return rest
	}
	return stem
}

// dropArabicConjunction takes off an "and" before the article, where the stemmer leaves both.
func dropArabicConjunction(word string) string {
	const and, article = "و", "ال"
	if rest, ok := strings.CutPrefix(word, and+article); ok && isLongEnough(rest) {
		return word[len(and):]
	}
	return word
}

const persianPlurals = "هایی های ها"

// dropPersianAffixes takes off a plural ending, and the prefix of a verb, that were typed with
// no space or half-space. With one, they are stop words.
func dropPersianAffixes(word string) string {
	for plural := range strings.FieldsSeq(persianPlurals) {
		if rest, ok := strings.CutSuffix(word, plural); ok && isLongEnough(rest) {
			word = rest // a noun may look like a verb, and its plural must lose the same
			break
		}
	}
	const verbEndings = "مدیت"
	if last, _ := utf8.DecodeLastRuneInString(word); !strings.ContainsRune(verbEndings, last) {
		return word
	}
	for _, prefix := range [...]string{"می", "نمی"} {
		if rest, ok := strings.CutPrefix(word, prefix); ok && isLongEnough(rest) {
			return rest
		}
	}
	return word
}
