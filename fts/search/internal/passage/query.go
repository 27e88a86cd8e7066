package passage

import (
	"cmp"
	"slices"
)

// Query is the clauses to mark in one column. The zero value has none. A weight is
// what a passage gains by having the clause at all, and is not negative.
type Query struct {
	weights []float64 // by clause

	terms    termList
	targets  []target  // by term
	patterns []pattern // the weightiest first
	phrases  []phrase
}

// target is what a query wants of one of its terms.
type target struct {
	clause   int // that it makes by itself, or none
	inPhrase bool
}

type pattern struct {
	clause int
	has    func(term []byte) bool
}

// Slot is a part of a phrase: one of its terms must stand so far from the phrase's start.
type Slot struct {
	Offset uint32
	Terms  []string
}

// AddTerm adds a clause that matches one term. A repeated one keeps its greatest weight.
func (q *Query) AddTerm(term string, weight float64) {
	id := q.addTarget(term)
	t := &q.targets[id]
	if t.clause == none {
		t.clause = q.addClause(weight)
	}
	q.weights[t.clause] = max(q.weights[t.clause], weight)
}

// AddPattern adds a clause that matches a set of terms. A token that fits several
// patterns counts for the weightiest.
func (q *Query) AddPattern(has func(term []byte) bool, weight float64) {
	q.patterns = append(q.patterns, pattern{q.addClause(weight), has})
	slices.SortStableFunc(q.patterns, func(a, b pattern) int { return cmp.Compare(q.weights[b.clause], q.weights[a.clause]) })
}

// AddPhrase takes slots in the order of their offsets, of which the first is 0.
func (q *Query) AddPhrase(slots []Slot, slop int, weight float64) {
	p := phrase{clause: q.addClause(weight), slop: int64(slop)}
	for _, s := range slots {
		part := slot{offset: int64(s.Offset), twin: none}
		for _, term := range s.Terms {
			id := q.addTarget(term)
			q.targets[id].inPhrase = true
			part.targets = append(part.targets, id)
		}
		isShared := func(id int) bool { return slices.Contains(part.targets, id) }
		for earlier, other := range p.slots {
			switch {
			case other.offset == part.offset:
			case slices.Equal(other.targets, part.targets):
				part.twin = earlier
			case slices.ContainsFunc(other.targets, isShared):
				part.rivals = append(part.rivals, earlier)
			}
		}
		p.slots = append(p.slots, part)
	}
	q.phrases = append(q.phrases, p)
}

func (q *Query) isEmpty() bool { return len(q.weights) == 0 }

func (q *Query) addClause(weight float64) int {
	q.weights = append(q.weights, weight)
	return len(q.weights) - 1
}

func (q *Query) addTarget(term string) (id int) {
	id = q.terms.add(term)
	if id == len(q.targets) {
		q.targets = append(q.targets, target{clause: none})
	}
	return id
}

// patternOf returns the clause of the pattern that a token counts for, or none.
func (q *Query) patternOf(token []byte) (clause int) {
	for _, p := range q.patterns {
		if p.has(token) {
			return p.clause
		}
	}
	return none
}
