package search

import (
	"strings"

	"github.com/ftsblob/ftsblob/fts/analysis"
)

// This file has what queries need for standard, whose tokens may have punctuation inside.

// openTokens is prefixTokens for standard. The prefix keeps the punctuation at its end if a word
// may go on behind that, so that "10.2." does not find "10.20".
func (a *analyzer) openTokens(word string) []string {
	for _, next := range []string{"a", "0"} {
		tokens := a.tokens(word + next)
		last := len(tokens) - 1
		if prefix := strings.TrimSuffix(tokens[last], next); prefix != "" {
			return append(tokens[:last], prefix)
		}
	}
	return a.tokens(word)
}

// joinsAtSpace reports whether a token of a built-in analyzer may reach across the white space of
// a text. To standard, the narrow no-break space is like an underscore.
func (a *analyzer) joinsAtSpace(text string) bool {
	return a.Analyzer == analysis.Standard() && strings.Contains(text, "\u202f")
}
