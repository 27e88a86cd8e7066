package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
)

// plan is a query, analyzed and looked up. Its words and terms follow from the
// query and the schema alone, so they are the same for every blob of a corpus.
type plan struct {
	text     string
	prefixes bool
	words    []word
	terms    []*term
	byKey    map[termKey]*term
}

// word is a piece of the text between white space.
type word struct {
	start, end int
	// The word matches a document that has all the terms of any one spelling.
	spellings [][]*term
	// optional marks what some column leaves out of its index. Any document
	// may have had it there.
	optional bool
}

func (s *Searcher) plan(ctx context.Context, q Query) (*plan, error) {
	if err := cmp.Or(q.Check(), ctx.Err()); err != nil {
		return nil, err
	}
	if q.Tree != nil || q.Offset != 0 || q.After != nil {
		return nil, fmt.Errorf("trees and pages: %w", errors.ErrUnsupported)
	}
	p := &plan{text: q.Text, prefixes: q.Prefix, words: splitWords(q.Text), byKey: map[termKey]*term{}}
	if len(q.Columns) == 0 {
		q.Columns = allColumns(s.reader)
	}
	for _, wanted := range q.Columns {
		c, err := s.column(wanted.Name)
		if err != nil {
			return nil, err
		}
		boost := cmp.Or(wanted.Boost, 1)
		if c.analyzer.isKeyword() {
			p.addKeywords(c, boost)
		} else {
			p.addWords(c, boost)
			p.addJoinedWords(c, boost)
		}
	}
	for _, t := range p.terms {
		if err := cmp.Or(t.find(ctx), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func allColumns(r *blob.Reader) (all []Column) {
	for _, c := range r.Columns() {
		if info := c.Info(); !info.Unindexed {
			all = append(all, Column{Name: info.Name})
		}
	}
	return all
}

func splitWords(text string) (words []word) {
	end := 0
	for field := range strings.FieldsFuncSeq(text, isSpace) {
		start := end + strings.Index(text[end:], field)
		end = start + len(field)
		words = append(words, word{start: start, end: end})
	}
	return words
}

// isSpace is White_Space in Unicode 15.0, whatever version the user's Go has.
func isSpace(r rune) bool {
	switch r {
	case ' ', 0x85, 0xa0, 0x1680, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000:
		return true
	}
	return r >= '\t' && r <= '\r' || r >= 0x2000 && r <= 0x200a
}

func (p *plan) textOf(w word) string { return p.text[w.start:w.end] }

// addWords spells each word as c would have indexed it.
func (p *plan) addWords(c *column, boost float64) {
	for i := range p.words {
		w := &p.words[i]
		earlier := len(w.spellings)
		w.spellings = p.appendSpellings(w.spellings, c, p.textOf(*w))
		added := w.spellings[earlier:]
		addBoost(added, boost)
		if len(added) == 0 && c.analyzer.ignores(p.textOf(*w)) {
			w.optional = true
		}
	}
}

// appendSpellings adds the terms of text to the plan. They make one spelling, unless
// each is a form of the whole text, and so a spelling of its own.
func (p *plan) appendSpellings(spellings [][]*term, c *column, text string) [][]*term {
	var tokens []string
	start := strings.TrimRight(text, "*")
	isPrefix := p.prefixes && start != text && start != ""
	if isPrefix {
		tokens = c.analyzer.prefixTokens(start)
	} else {
		tokens = c.analyzer.tokens(text)
	}
	if len(tokens) == 0 {
		return spellings
	}
	areForms := c.analyzer.areForms(tokens, text)
	terms := make([]*term, len(tokens))
	for i, token := range tokens {
		terms[i] = p.term(termKey{c, token, isPrefix && (areForms || i == len(tokens)-1)})
	}
	if areForms {
		return slices.AppendSeq(spellings, slices.Chunk(terms, 1))
	}
	return append(spellings, terms)
}

func addBoost(spellings [][]*term, boost float64) {
	for _, spelling := range spellings {
		for _, t := range spelling {
			t.boost += boost
		}
	}
}

func (p *plan) term(key termKey) *term {
	t := p.byKey[key]
	if t == nil {
		t = &term{termKey: key}
		p.byKey[key] = t
		p.terms = append(p.terms, t)
	}
	return t
}

func (p *plan) release() {
	for _, t := range p.terms {
		t.release()
	}
}
