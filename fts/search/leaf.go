package search

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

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

// prefixSet takes a token that prefixTokens gave.
func (a *analyzer) prefixSet(prefix string) *termset.Set {
	return termset.Prefix(prefix, a.stemsBefore(prefix)...)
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
	case !strings.ContainsFunc(strings.Join(a.tokens("harbour"), ""), unicode.IsLower):
		return strings.ToUpper
	case treatsAlike("hárbour", "harbour"):
		return newAnalyzer(analysis.Unicode()).foldWords
	case treatsAlike("straße", "strasse"):
		return newAnalyzer(analysis.UnicodeWithAccents()).foldWords
	default:
		return strings.ToLower
	}
}

// foldWords replaces each word that gives one token by it, and keeps what is between them.
func (a *analyzer) foldWords(text string) string {
	isInWord := func(r rune) bool { return unicode.In(r, unicode.L, unicode.M, unicode.N) }
	var folded strings.Builder
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !isInWord(r) }) {
		before, after, _ := strings.Cut(text, word)
		text = after
		if tokens := a.tokens(word); len(tokens) == 1 {
			word = tokens[0]
		}
		folded.WriteString(before + word)
	}
	return folded.String() + text
}
