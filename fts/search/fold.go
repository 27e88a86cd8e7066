package search

import (
	"slices"
	"strings"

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

// foldWords replaces each word that gives one token by it, and keeps what is between them.
func (a *analyzer) foldWords(text string) string {
	isBetweenWords := func(r rune) bool { return !ucd.In(r, ucd.Letter, ucd.Mark, ucd.Number) }
	var folded strings.Builder
	for word := range strings.FieldsFuncSeq(text, isBetweenWords) {
		before, after, _ := strings.Cut(text, word)
		text = after
		if tokens := a.tokens(word); len(tokens) == 1 {
			word = tokens[0]
		}
		folded.WriteString(before + word)
	}
	return folded.String() + text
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
