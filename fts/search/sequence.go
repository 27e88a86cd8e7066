package search

import (
	"iter"
	"slices"
)

// maxSequenceWords bounds the sequences of words that are tried as one value, whose
// number would otherwise grow with the square of the query.
const maxSequenceWords = 8

// sequence is words in a row, which a column may have indexed as one value.
type sequence struct {
	start, end int    // in the text
	words      []word // a part of the plan's
}

// sequences yields the short sequences, and the whole text.
func (p *textPlan) sequences() iter.Seq[sequence] {
	return func(yield func(sequence) bool) {
		count := len(p.words)
		for first := range count {
			for last := first; last < min(first+maxSequenceWords, count); last++ {
				if !yield(sequence{p.words[first].start, p.words[last].end, p.words[first : last+1]}) {
					return
				}
			}
		}
		if count == 0 || count > maxSequenceWords || p.words[0].start > 0 || p.words[count-1].end < len(p.text) {
			yield(sequence{0, len(p.text), p.words})
		}
	}
}

// addKeywords is addWords for a column in which a whole value is a term.
func (p *textPlan) addKeywords(c *column, boost float64) {
	for s := range p.sequences() {
		addBoost(p.addSequence(c, s), boost)
	}
}

// addJoinedWords follows addWords. It adds the sequences that their words, each
// analyzed alone, would not find. Of the built-in analyzers, only standard can have any.
func (p *textPlan) addJoinedWords(c *column, boost float64) {
	if c.analyzer.isBuiltin && !c.analyzer.joinsAtSpace(p.text) || len(p.words) < 2 {
		return
	}
	if apart := p.tokensApart(c, p.words); len(apart) > 0 && slices.Equal(apart, c.analyzer.tokens(p.text)) {
		return
	}
	for s := range p.sequences() {
		apart := p.tokensApart(c, s.words)
		together := c.analyzer.tokens(p.text[s.start:s.end])
		foundByWords := len(apart) > 0 && isSubset(apart, together)
		if foundByWords || isSubset(together, apart) {
			continue
		}
		for _, t := range slices.Concat(p.addSequence(c, s)...) {
			if isCounted := t.leaf.Boost > 0 && slices.Contains(apart, t.Text); !isCounted {
				t.leaf.Boost += boost
			}
		}
	}
}

func (p *textPlan) tokensApart(c *column, words []word) (tokens []string) {
	for _, w := range words {
		tokens = append(tokens, c.analyzer.tokens(p.textOf(w))...)
	}
	return tokens
}

func isSubset(some, all []string) bool {
	all = slices.Sorted(slices.Values(all))
	return !slices.ContainsFunc(some, func(token string) bool {
		_, found := slices.BinarySearch(all, token)
		return !found
	})
}

// addSequence lets the spellings of s stand for its words, and returns them.
func (p *textPlan) addSequence(c *column, s sequence) [][]*term {
	spellings := p.appendSpellings(nil, c, p.text[s.start:s.end])
	if len(spellings) == 0 {
		return nil
	}
	for i, w := range s.words {
		if !p.passesOver(c.analyzer, s, w) {
			s.words[i].spellings = append(s.words[i].spellings, spellings...)
		}
	}
	return spellings
}

// passesOver reports whether a cannot read w, alone or as a part of s.
func (p *textPlan) passesOver(a *analyzer, s sequence, w word) bool {
	if a.isBuiltin || len(a.tokens(p.textOf(w))) > 0 || a.ignores(p.textOf(w)) {
		return false
	}
	if len(s.words) > maxSequenceWords {
		return true // trying it without each word would take the square of its length
	}
	without := p.text[s.start:w.start] + p.text[w.end:s.end]
	return slices.Equal(a.tokens(without), a.tokens(p.text[s.start:s.end]))
}
