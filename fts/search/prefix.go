package search

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search/internal/termset"
)

// folder folds text as english does, but neither stems nor drops a word.
var folder = newAnalyzer(analysis.Unicode())

// language is what the analyzers of languages other than English tell about their terms.
type language interface {
	// Unstemmed spells and places words as the analyzer does, but neither stems nor drops any.
	Unstemmed() analysis.Analyzer
	// Completions takes a token of that, and returns another way in which the terms of words
	// that start so may start, if there is one, and terms of theirs that start in neither.
	Completions(prefix string) (otherStart string, terms []string)
	// WithoutLooseEnding takes off the start of an ending that would be dropped as a word of its own.
	WithoutLooseEnding(word string) string
}

// prefixTokens is tokens for a word that is cut short. The last is the prefix.
func (a *analyzer) prefixTokens(word string) []string {
	if a.Analyzer == analysis.Standard() {
		return a.openTokens(word)
	}
	if unstemmed := a.unstemmed(); unstemmed != nil {
		word = a.Analyzer.(language).WithoutLooseEnding(word)
		return withLastOf(a.placedTokens(word), unstemmed.placedTokens(word))
	}
	tokens := a.tokens(word)
	mayBeStopWord := len(tokens) == 0 && !a.isBuiltin
	if a.Analyzer != analysis.English() && !mayBeStopWord {
		return tokens
	}
	folded := folder.tokens(word)
	if len(folded) == 0 {
		return nil
	}
	prefix := folded[len(folded)-1]
	if len(tokens) > 0 && len(a.tokens(prefix)) > 0 {
		tokens = tokens[:len(tokens)-1]
	}
	return append(tokens, prefix)
}

// withLastOf returns the last of the words, after the terms at the places before it.
func withLastOf(terms, words []PlacedTerm) (tokens []string) {
	if len(words) == 0 {
		return nil
	}
	last := words[len(words)-1]
	for _, term := range terms {
		if term.Position < last.Position {
			tokens = append(tokens, term.Text)
		}
	}
	return append(tokens, last.Text)
}

// prefixSet takes a token that prefixTokens gave.
func (a *analyzer) prefixSet(prefix string) *termset.Set {
	if a.unstemmed() == nil {
		return termset.Prefix(prefix, a.stemsBefore(prefix)...)
	}
	otherStart, terms := a.Analyzer.(language).Completions(prefix)
	if otherStart != "" {
		choices := []string{regexp.QuoteMeta(prefix) + ".*", regexp.QuoteMeta(otherStart) + ".*"}
		for _, term := range terms {
			choices = append(choices, regexp.QuoteMeta(term))
		}
		// Only a prefix far longer than a word makes a pattern that is too large.
		if set, err := termset.Regexp(strings.Join(choices, "|"), nil); err == nil {
			return set
		}
	}
	return termset.Prefix(prefix, terms...)
}

// endings are the common ones that the English stemmer removes or changes.
var endings = strings.Fields(`s es ies ed ied ing er ly ally ingly edly y e al ial ic ical ion ation ization
	ator ate ity ility ive ative ize ism ous ful ness ment ement ent ant ence ance ency ancy able ible`)

// stemsBefore returns the stems of words that start with prefix, where the stem
// itself does not: "run" for "runni", which may go on to be "running".
func (a *analyzer) stemsBefore(prefix string) (stems []string) {
	if a.Analyzer != analysis.English() {
		return nil
	}
	for _, ending := range endings {
		for typed := range len(ending) + 1 {
			if !strings.HasSuffix(prefix, ending[:typed]) {
				continue
			}
			stem := a.tokens(prefix + ending[typed:])
			if len(stem) == 1 && !strings.HasPrefix(stem[0], prefix) && !slices.Contains(stems, stem[0]) {
				stems = append(stems, stem[0])
			}
		}
	}
	return stems
}
