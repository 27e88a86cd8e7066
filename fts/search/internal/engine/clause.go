// Package engine finds and scores the documents of one blob that match a tree of clauses.
// It knows terms, and no text.
//
// A [Run] looks up each [Term], weighs each [Clause], and turns the clauses into matchers: a
// list for a term, a phrase, a boolean, or everything. Matchers hand each other documents
// in batches. One that leads fills a batch, and those that follow are probed about it.
package engine

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// Kind tells which fields of a Clause count.
type Kind uint8

// The kinds of clause.
const (
	// KindTerm scores its Term by its frequency, and KindConstant as 1.
	KindTerm Kind = iota
	KindConstant
	KindPhrase
	KindAll
	KindBool
)

// Clause is a part of a query. It follows from the query and the schema alone, so it is
// the same for every blob of a corpus.
type Clause struct {
	Kind Kind
	// Boost multiplies the scores. At zero the clause only matches.
	Boost float64

	Term *Term

	// Slots are two or more, of one column, in the order of their offsets.
	Slots []Slot
	Slop  int

	// Without Must, MinShould is at least 1.
	Must, Should, MustNot []*Clause
	MinShould             int

	scorer scorer
}

// Requires reports whether it is plain that c matches only where t does. A nil c requires all.
func (c *Clause) Requires(t *Term) bool {
	if c == nil || c.Term == t {
		return true
	}
	return slices.ContainsFunc(c.Slots, func(s Slot) bool { return len(s.Terms) == 1 && s.Terms[0] == t }) ||
		slices.ContainsFunc(c.Must, func(inner *Clause) bool { return inner.Requires(t) })
}

// Slot is a part of a phrase: one of its terms must stand so far from the phrase's start.
type Slot struct {
	Offset uint32
	Terms  []*Term
}

// matcher goes through the matches of a clause. Each call is about later documents than
// the one before. A failure ends its matches, and is noted in the run.
//
// Where a score cannot exceed toBeat, a matcher may leave the document out, or give it
// too low a score.
type matcher interface {
	// fill appends the matches from document first on. It goes as far as suits it, but not
	// past last, and returns where to go on. That is past last+1 only if nothing matches between.
	fill(out *batch, first, last uint32, toBeat points) (next uint32)
	// probe notes which documents of in match. It is their scores in in, with its own
	// added, that have to exceed toBeat.
	probe(out *findings, in *batch, toBeat points)
	// bound returns the most that a match from first to last scores, or noMatch.
	bound(first, last uint32) points
	// ceiling is a bound for all documents that costs nothing.
	ceiling() points
	// cost is the most documents that may match.
	cost() uint64
}

// noMatch is below every score. As toBeat, it lets all matches pass.
const noMatch points = -1

// matcher returns nil if nothing can match.
func (r *Run) matcher(c *Clause, isScored bool) matcher {
	isScored = isScored && c.Boost > 0
	var s scorer
	if isScored {
		s = c.scorer
	}
	switch {
	case c.Kind == KindBool:
		return r.newBoolean(c, isScored)
	case c.Kind == KindPhrase:
		return r.newPhrase(c, s)
	case c.Kind == KindAll:
		return &everything{documents: r.documents, score: s.ceiling()}
	case c.Term.DocFreq == 0:
		return nil
	default:
		return r.newList(c.Term, s)
	}
}

// everything matches all documents alike.
type everything struct {
	documents uint32
	score     points
}

func (e *everything) fill(out *batch, first, last uint32, toBeat points) (next uint32) {
	if e.score <= toBeat {
		return last + 1
	}
	const atOnce = 256
	last = first + min(last-first, atOnce-1)
	for doc := first; doc <= last; doc++ {
		out.add(doc, e.score)
	}
	if last+1 == e.documents {
		return blob.NoDoc
	}
	return last + 1
}

func (e *everything) probe(out *findings, in *batch, _ points) {
	for place := range in.docs {
		out.add(place, e.score)
	}
}

func (e *everything) bound(_, _ uint32) points { return e.score }
func (e *everything) ceiling() points          { return e.score }
func (e *everything) cost() uint64             { return uint64(e.documents) }
