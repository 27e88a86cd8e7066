package search

import (
	"slices"

	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
)

// conjunction returns what And asks of a document. Each term of the text scores once in
// it, whether or not it is needed, so it takes each from the term's leaf at its first use.
func (p *textPlan) conjunction() *engine.Clause {
	needed := neededWords(p.words)
	if len(needed) == 0 {
		return p.anyOf(p.takeLeaves())
	}
	c := p.clause(engine.KindBool, 1)
	c.Must = p.pointerSlab.Make(len(p.scored))
	for _, w := range needed {
		if len(w.spellings) == 1 {
			c.Must = appendLeaves(c.Must, w.spellings[0])
		}
	}
	asked := map[string][][]*term{} // so that a word's repeats cost no clauses
	for _, w := range needed {
		if len(w.spellings) > 1 && !slices.EqualFunc(asked[p.textOf(w)], w.spellings, slices.Equal) {
			asked[p.textOf(w)] = w.spellings
			c.Must = append(c.Must, p.choice(w.spellings))
		}
	}
	c.Should = p.takeLeaves()
	return c
}

// neededWords leaves out the optional words, unless they are all that there is.
func neededWords(words []word) []word {
	words = slices.DeleteFunc(words, func(w word) bool { return len(w.spellings) == 0 })
	if !slices.ContainsFunc(words, func(w word) bool { return !w.optional }) {
		return words
	}
	return slices.DeleteFunc(words, func(w word) bool { return w.optional })
}

// choice matches any one of several spellings. A spelling of several terms does not score
// here, since each of them is to score even where the others are missing.
func (p *textPlan) choice(spellings [][]*term) *engine.Clause {
	choices := p.pointerSlab.Make(len(spellings))
	for _, spelling := range spellings {
		if len(spelling) == 1 && spelling[0].leaf != nil {
			choices = appendLeaves(choices, spelling)
			continue
		}
		unscored := p.pointerSlab.Make(len(spelling))
		for _, term := range spelling {
			unscored = append(unscored, p.termClause(&term.Term, 0))
		}
		choices = append(choices, p.allOf(unscored))
	}
	return p.anyOf(choices)
}

// takeLeaves returns those that are left.
func (p *textPlan) takeLeaves() []*engine.Clause {
	return appendLeaves(p.pointerSlab.Make(len(p.scored)), p.scored)
}

func appendLeaves(clauses []*engine.Clause, terms []*term) []*engine.Clause {
	for _, t := range terms {
		if t.leaf != nil {
			clauses = append(clauses, t.leaf)
			t.leaf = nil
		}
	}
	return clauses
}
