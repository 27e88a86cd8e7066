package search

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// textPlan adds the words of one text to a plan.
type textPlan struct {
	*plan
	text     string
	prefixes bool
	words    []word
	scored   []*term // those with a leaf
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

func (p *plan) text(n Text, prefixes bool) (part, error) {
	t := textPlan{plan: p, text: n.Text, prefixes: prefixes, words: splitWords(n.Text)}
	for _, wanted := range p.columnsOf(n.Column) {
		c, err := p.searcher.column(wanted.Name, true)
		if err != nil {
			return part{}, err
		}
		boost := cmp.Or(wanted.Boost, 1)
		if c.analyzer.isKeyword() {
			t.addKeywords(c, boost)
		} else {
			t.addWords(c, boost)
			t.addJoinedWords(c, boost)
		}
	}
	isOptional := len(t.words) > 0 && !slices.ContainsFunc(t.words, func(w word) bool { return !w.optional })
	if n.And {
		return part{t.conjunction(), isOptional}, nil
	}
	return part{t.anyOf(t.takeLeaves()), isOptional}, nil
}

func splitWords(text string) (words []word) {
	end := 0
	for field := range strings.FieldsFuncSeq(text, ucd.IsSpace) {
		start := end + strings.Index(text[end:], field)
		end = start + len(field)
		words = append(words, word{start: start, end: end})
	}
	return words
}

func (p *textPlan) textOf(w word) string { return p.text[w.start:w.end] }

// addWords spells each word as c would have indexed it.
func (p *textPlan) addWords(c *column, boost float64) {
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
func (p *textPlan) appendSpellings(spellings [][]*term, c *column, text string) [][]*term {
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
		key := termKey{c, token, exactTerm}
		if isPrefix && (areForms || i == len(tokens)-1) {
			key.kind = prefixTerm
		}
		terms[i] = p.scoredTerm(key)
	}
	if areForms {
		return slices.AppendSeq(spellings, slices.Chunk(terms, 1))
	}
	return append(spellings, terms)
}

func addBoost(spellings [][]*term, boost float64) {
	for _, spelling := range spellings {
		for _, t := range spelling {
			t.leaf.Boost += boost
		}
	}
}

// scoredTerm returns a term with a leaf, whose boost is summed over its repeats.
func (p *textPlan) scoredTerm(key termKey) *term {
	t := p.term(key)
	if t.leaf == nil {
		t.leaf = p.termClause(&t.Term, 0)
		p.scored = append(p.scored, t)
	}
	return t
}
