package search

import (
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/fts/analysis"
)

// folder folds text as english does, but neither stems nor drops a word.
var folder = newAnalyzer(analysis.Unicode())

// prefixTokens is tokens for a word that is cut short. The last is the prefix.
func (a *analyzer) prefixTokens(word string) []string {
	if a.Analyzer == analysis.Standard() {
		return a.openTokens(word)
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
