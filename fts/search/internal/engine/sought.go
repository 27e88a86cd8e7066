package engine

import "iter"

// Sought yields the terms and phrases of a tree that are not excluded, each with the
// product of its boost and those above it. The tree may be nil.
func (c *Clause) Sought() iter.Seq2[*Clause, float64] {
	return func(yield func(*Clause, float64) bool) { c.eachSought(1, yield) }
}

func (c *Clause) eachSought(boost float64, yield func(*Clause, float64) bool) (more bool) {
	if c == nil || c.Kind == KindAll {
		return true
	}
	boost *= c.Boost
	if c.Kind != KindBool {
		return yield(c, boost)
	}
	for _, clauses := range [...][]*Clause{c.Must, c.Should} {
		for _, inner := range clauses {
			if !inner.eachSought(boost, yield) {
				return false
			}
		}
	}
	return true
}

// Rarity is the idf of a term, or the sum of those of a phrase's terms.
func (c *Clause) Rarity() (idf float64) {
	if c.Kind != KindPhrase {
		return c.Term.Statistics.idf()
	}
	for _, slot := range c.Slots {
		for _, t := range slot.Terms {
			idf += t.Statistics.idf()
		}
	}
	return idf
}
