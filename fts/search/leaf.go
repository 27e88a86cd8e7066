package search

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search/internal/termset"
)

// This file turns the leaves of a tree into what a column's terms are held against.
// It needs an analyzer, and no blob.

// slot is a part of a phrase: one of its terms must stand so far from the phrase's start.
type slot struct {
	offset uint32
	terms  []string
}

// phraseSlots analyzes the text of a Phrase. Tokens that share a place are synonyms, of
// which one is enough. Only the built-in analyzers' are not: they are the characters and
// pairs of a script without spaces, and each gets a slot.
func (a *analyzer) phraseSlots(text string) []slot {
	return slotsOf(a.placedTokens(text), !a.isBuiltin)
}

// slotsOf returns slots in the order of their offsets, of which the first is 0.
func slotsOf(terms []PlacedTerm, areSynonyms bool) []slot {
	if !haveAscendingPositions(terms) {
		terms = slices.Clone(terms)
		slices.SortFunc(terms, func(a, b PlacedTerm) int {
			return cmp.Or(cmp.Compare(a.Position, b.Position), cmp.Compare(a.Text, b.Text))
		})
		terms = slices.Compact(terms)
	}
	slots := make([]slot, 0, len(terms))
	texts := make([]string, len(terms))
	first := 0 // of the terms of the last slot
	for i, t := range terms {
		texts[i] = t.Text
		if !areSynonyms || i == 0 || t.Position != terms[i-1].Position {
			slots = append(slots, slot{offset: t.Position - terms[0].Position})
			first = i
		}
		slots[len(slots)-1].terms = texts[first : i+1]
	}
	return slots
}

func haveAscendingPositions(terms []PlacedTerm) bool {
	for i := 1; i < len(terms); i++ {
		if terms[i].Position <= terms[i-1].Position {
			return false
		}
	}
	return true
}

// termSet returns the terms that a Wildcard, Regexp, Fuzzy or Range matches. A Prefix
// is prefixTokens, with prefixSet for the last.
func (a *analyzer) termSet(n Node) (set *termset.Set, err error) {
	switch n := n.(type) {
	case Wildcard:
		set, err = termset.Regexp(a.wildcardAsRegexp(n.Pattern), nil)
	case Regexp:
		set, err = termset.Regexp(n.Pattern, a.folding())
	case Fuzzy:
		set, err = termset.Fuzzy(a.fuzzyWord(n.Text), n.Edits)
	case Range:
		set = termset.Range(a.fold(n.Low), a.fold(n.High), n.ExcludeLow, n.ExcludeHigh)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %v: %w", ErrQuery, n, err)
	}
	return set, nil
}

func (a *analyzer) wildcardAsRegexp(pattern string) string {
	var expression, plain strings.Builder
	endPlain := func() {
		expression.WriteString(regexp.QuoteMeta(a.fold(plain.String())))
		plain.Reset()
	}
	for char, isEscaped := range patternChars(pattern) {
		switch {
		case char == "*" && !isEscaped:
			endPlain()
			expression.WriteString(".*")
		case char == "?" && !isEscaped:
			endPlain()
			expression.WriteString(".")
		default:
			plain.WriteString(char)
		}
	}
	endPlain()
	return expression.String()
}

// fuzzyWord is stemmed where the terms are, or else its ending would use up its edits.
func (a *analyzer) fuzzyWord(text string) string {
	if tokens := a.tokens(text); len(tokens) == 1 && a.Analyzer != analysis.ASCII() {
		return tokens[0]
	}
	return a.fold(text)
}
