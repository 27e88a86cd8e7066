package search

import (
	"cmp"
	"context"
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

// maxKeywordWords bounds the sequences of words that are tried as a keyword, whose number
// would otherwise grow with the square of the query.
const maxKeywordWords = 8

func (s *Searcher) plan(ctx context.Context, q Query) (*plan, error) {
	if err := cmp.Or(q.check(), ctx.Err()); err != nil {
		return nil, err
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
		if c.analyzer.keepsSpaces() {
			p.addKeywords(c, boost)
		} else {
			p.addWords(c, boost)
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
		all = append(all, Column{Name: c.Info().Name})
	}
	return all
}

func splitWords(text string) (words []word) {
	end := 0
	for field := range strings.FieldsSeq(text) {
		start := end + strings.Index(text[end:], field)
		end = start + len(field)
		words = append(words, word{start: start, end: end})
	}
	return words
}

// addWords spells each word as c would have indexed it.
func (p *plan) addWords(c *column, boost float64) {
	for i := range p.words {
		w := &p.words[i]
		text := p.text[w.start:w.end]
		if spelling := p.spell(c, boost, text); len(spelling) > 0 {
			w.spellings = append(w.spellings, spelling)
		} else if c.analyzer.ignores(text) {
			w.optional = true
		}
	}
}

// addKeywords is addWords for a column whose terms may hold spaces. A sequence of words
// that is such a term stands for each of them.
func (p *plan) addKeywords(c *column, boost float64) {
	add := func(words []word, text string) {
		if spelling := p.spell(c, boost, text); len(spelling) > 0 {
			for i := range words {
				words[i].spellings = append(words[i].spellings, spelling)
			}
		}
	}
	for first := range p.words {
		for last := first; last < min(first+maxKeywordWords, len(p.words)); last++ {
			add(p.words[first:last+1], p.text[p.words[first].start:p.words[last].end])
		}
	}
	if len(p.words) > maxKeywordWords || p.text != strings.TrimSpace(p.text) {
		add(p.words, p.text)
	}
}

// spell adds the terms of text to the plan, and returns them.
func (p *plan) spell(c *column, boost float64, text string) []*term {
	var tokens []string
	start := strings.TrimRight(text, "*")
	isPrefix := p.prefixes && start != text && start != ""
	if isPrefix {
		tokens = c.analyzer.prefixTokens(start)
	} else {
		tokens = c.analyzer.tokens(text)
	}
	terms := make([]*term, len(tokens))
	for i, token := range tokens {
		terms[i] = p.term(termKey{c, token, isPrefix && i == len(tokens)-1})
		terms[i].boost += boost
	}
	return terms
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
