package search

import (
	"cmp"
	"slices"
)

// conjunction is what Query.And asks of a document.
type conjunction struct {
	// required holds the terms of the words that have just one spelling.
	required map[*term]bool
	// choices holds the spellings of each other word.
	choices [][][]*term
	// leads holds the rarest terms of which every match has one. If there are
	// several, none is required, since that one alone would be rarer.
	leads map[*term]bool
	// The lists have moved on by the time that choices are checked.
	checkers map[*term]postings
}

// newConjunction reports false if no document can match.
func newConjunction(words []word) (c conjunction, possible bool) {
	c = conjunction{required: map[*term]bool{}, checkers: map[*term]postings{}}
	var leastPostings uint64
	for _, w := range neededWords(words) {
		spellings := slices.DeleteFunc(w.spellings, func(s []*term) bool { return rarest(s).docFreq == 0 })
		switch len(spellings) {
		case 0:
			return c, false
		case 1:
			for _, t := range spellings[0] {
				c.required[t] = true
			}
		default:
			c.choices = append(c.choices, spellings)
		}
		if leads, postings := leadsOf(spellings); c.leads == nil || postings < leastPostings {
			c.leads = leads
			leastPostings = postings
		}
	}
	return c, true
}

// neededWords leaves out the optional words, unless they are all that there is.
func neededWords(words []word) []word {
	words = slices.DeleteFunc(words, func(w word) bool { return len(w.spellings) == 0 })
	if !slices.ContainsFunc(words, func(w word) bool { return !w.optional }) {
		return words
	}
	return slices.DeleteFunc(words, func(w word) bool { return w.optional })
}

func leadsOf(spellings [][]*term) (leads map[*term]bool, postings uint64) {
	leads = map[*term]bool{}
	for _, spelling := range spellings {
		t := rarest(spelling)
		leads[t] = true
		postings += uint64(t.docFreq)
	}
	return leads, postings
}

func rarest(terms []*term) *term {
	return slices.MinFunc(terms, func(a, b *term) int { return cmp.Compare(a.docFreq, b.docFreq) })
}

// allows takes documents that have the required terms, in ascending order.
func (c *conjunction) allows(doc uint32) bool {
	for _, spellings := range c.choices {
		if !slices.ContainsFunc(spellings, func(s []*term) bool { return c.hasAll(doc, s) }) {
			return false
		}
	}
	return true
}

func (c *conjunction) hasAll(doc uint32, terms []*term) bool {
	for _, t := range terms {
		if c.checkers[t] == nil {
			c.checkers[t] = t.open()
		}
		if !has(c.checkers[t], doc) {
			return false
		}
	}
	return true
}
