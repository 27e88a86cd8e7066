package search

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

// fold changes the case and the accents of a piece of a term as a does. It neither
// stems, splits nor drops.
func (a *analyzer) fold(text string) string {
	if fold := a.folding(); fold != nil {
		return fold(text)
	}
	return text
}

// findFolding tries a on a few words. It returns nil if a keeps their case.
func findFolding(a *analyzer) func(string) string {
	if unstemmed := a.unstemmed(); unstemmed != nil {
		return unstemmed.foldWords
	}
	treatsAlike := func(one, other string) bool {
		tokens := a.tokens(one)
		return len(tokens) > 0 && slices.Equal(tokens, a.tokens(other))
	}
	switch {
	case !treatsAlike("HARBOUR", "harbour"):
		return nil
	case !strings.ContainsAny(strings.Join(a.tokens("harbour"), ""), "abcdefghijklmnopqrstuvwxyz"):
		return ownUpper
	case a.Analyzer == analysis.Standard():
		return lowerEach
	case treatsAlike("hárbour", "harbour"):
		return newAnalyzer(analysis.Unicode()).foldWords
	case treatsAlike("straße", "strasse"):
		return newAnalyzer(analysis.UnicodeWithAccents()).foldWords
	case a.isBuiltin:
		return lowerASCII
	default:
		return ownLower
	}
}

// findUnstemmed returns nil unless a is the analyzer of a language.
func findUnstemmed(a *analyzer) *analyzer {
	if l, ok := a.Analyzer.(language); ok && a.isBuiltin {
		return newAnalyzer(l.Unstemmed())
	}
	return nil
}

// foldWords replaces each word that gives one token by it, and keeps what is between them.
func (a *analyzer) foldWords(text string) string {
	isBetweenWords := func(r rune) bool { return !ucd.In(r, ucd.Letter, ucd.Mark, ucd.Number) }
	var folded strings.Builder
	for word := range strings.FieldsFuncSeq(text, isBetweenWords) {
		before, after, _ := strings.Cut(text, word)
		text = after
		folded.WriteString(before + a.foldWord(word))
	}
	return folded.String() + text
}

func (a *analyzer) foldWord(word string) string {
	// After a wildcard, a piece may start with a vowel sign, which needs something to hang on.
	const lastAccent = '\u036f'
	base := ""
	if first, _ := utf8.DecodeRuneInString(word); first > lastAccent && ucd.Mark.Has(first) {
		base = "0"
	}
	if tokens := a.tokens(base + word); len(tokens) == 1 {
		return strings.TrimPrefix(tokens[0], base)
	}
	return word
}

func lowerEach(text string) string { return strings.Map(ucd.Lower, text) }

func lowerASCII(text string) string {
	lower := []byte(text)
	for i, c := range lower {
		if c >= 'A' && c <= 'Z' {
			lower[i] = c - 'A' + 'a'
		}
	}
	return string(lower)
}
