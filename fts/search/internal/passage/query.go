package passage

import (
	"cmp"
	"slices"
)

// Query is the clauses to mark in one column. The zero value has none. A weight is
// what a passage gains by having the clause at all, and is not negative.
type Query struct {
	weights []float64 // by clause
	targets []target

	terms      map[string]int // their targets
	firstBytes [256]bool      // of those terms
	patterns   []pattern      // the weightiest first
	phrases    []phrase
}

// target is a term or a pattern, whose tokens are sought.
type target struct {
	clause   int // that it makes by itself, or noClause
	inPhrase bool
}

const noClause = -1

type pattern struct {
	target int
	has    func(term []byte) bool
}

// Slot is a part of a phrase: one of its terms must stand so far from the phrase's start.
type Slot struct {
	Offset uint32
	Terms  []string
}

// AddTerm adds a clause that matches one term. A repeated one keeps its greatest weight.
func (q *Query) AddTerm(term string, weight float64) {
	if term == "" {
		return
	}
	t := q.targetOf(term)
	if q.targets[t].clause == noClause {
		q.targets[t].clause = q.addClause(weight)
	}
	clause := q.targets[t].clause
	q.weights[clause] = max(q.weights[clause], weight)
}

// AddPattern adds a clause that matches a set of terms. A token that fits several
// patterns counts for the weightiest.
func (q *Query) AddPattern(has func(term []byte) bool, weight float64) {
	q.patterns = append(q.patterns, pattern{len(q.targets), has})
	q.targets = append(q.targets, target{clause: q.addClause(weight)})
	slices.SortStableFunc(q.patterns, func(a, b pattern) int {
		return cmp.Compare(q.weights[q.targets[b.target].clause], q.weights[q.targets[a.target].clause])
	})
}

// AddPhrase takes slots in the order of their offsets, of which the first is 0.
func (q *Query) AddPhrase(slots []Slot, slop int, weight float64) {
	if len(slots) == 0 {
		return
	}
	p := phrase{clause: q.addClause(weight), slop: int64(slop)}
	for _, s := range slots {
		part := slot{offset: int64(s.Offset), twin: noTwin}
		for _, term := range s.Terms {
			t := q.targetOf(term)
			q.targets[t].inPhrase = true
			part.targets = append(part.targets, t)
		}
		isShared := func(t int) bool { return slices.Contains(part.targets, t) }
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

func (q *Query) targetOf(term string) int {
	if t, ok := q.terms[term]; ok {
		return t
	}
	if q.terms == nil {
		q.terms = map[string]int{}
	}
	if term != "" {
		q.firstBytes[term[0]] = true
	}
	q.terms[term] = len(q.targets)
	q.targets = append(q.targets, target{clause: noClause})
	return q.terms[term]
}

// appendTargets adds those that a token hits: at most one term, and one pattern.
func (q *Query) appendTargets(hit []int, token []byte) []int {
	if q.firstBytes[token[0]] {
		if t, ok := q.terms[string(token)]; ok {
			hit = append(hit, t)
		}
	}
	for _, p := range q.patterns {
		if p.has(token) {
			return append(hit, p.target)
		}
	}
	return hit
}
