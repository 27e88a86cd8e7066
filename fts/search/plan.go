package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
)

// plan is a query, analyzed and looked up. Its clauses and terms follow from the
// query and the schema alone, so they are the same for every blob of a corpus.
type plan struct {
	ctx      context.Context //nolint:containedctx // a plan lasts for one call
	searcher *Searcher
	run      *engine.Run
	// wanted are the columns of a leaf that names none.
	wanted []Column
	// root is nil if the query has nothing to seek, or surely no match.
	root  *engine.Clause
	terms []*term
	byKey map[termKey]*term // nil while there are few terms

	// Memory for the next plan.
	termSlab     engine.Slab[term]
	clauseSlab   engine.Slab[engine.Clause]
	pointerSlab  engine.Slab[*engine.Clause]
	partSlab     engine.Slab[part]
	columnSlab   engine.Slab[Column]
	slotSlab     engine.Slab[engine.Slot]
	slotTermSlab engine.Slab[*engine.Term]
}

type termKey struct {
	column *column
	text   string
	kind   termKind
}

// termKind tells what the text of a term is.
type termKind uint8

const (
	exactTerm termKind = iota
	prefixTerm
	patternTerm // the text is that of a node
)

// term is what a query looks up in one column, however often it names it.
type term struct {
	engine.Term
	key termKey
	// leaf is its clause in the text that is being planned.
	leaf *engine.Clause
}

var plans = sync.Pool{New: func() any { return new(plan) }}

// plan returns one that must be released, with all its terms looked up.
// For any other goal than those, it looks up no more once one shows that nothing matches.
func (s *Searcher) plan(ctx context.Context, q *Query, goal engine.Goal) (*plan, error) {
	if err := cmp.Or(q.Check(), ctx.Err()); err != nil {
		return nil, err
	}
	p := plans.Get().(*plan)
	p.ctx = ctx
	p.searcher = s.under(ctx)
	p.run = engine.Start(ctx, s.reader.Documents())
	p.wanted = q.Columns
	if len(p.wanted) == 0 {
		p.wanted = s.indexed
	}
	if err := p.build(q, goal); err != nil {
		p.release()
		return nil, err
	}
	return p, nil
}

func (p *plan) build(q *Query, goal engine.Goal) (err error) {
	// Even a tree that names its own columns must not hide a wrong one here.
	for _, c := range q.Columns {
		if _, err := p.searcher.column(c.Name, false); err != nil {
			return err
		}
	}
	var root part
	expansions := MaxExpansions
	if q.Tree == nil {
		root, err = p.text(Text{Text: q.Text, And: q.And}, q.Prefix)
		expansions = math.MaxInt
	} else {
		root, err = p.tree(q.Tree)
	}
	p.root = root.Clause
	if p.searcher.fetcher != nil && err == nil {
		err = p.fetchAhead(q, goal, expansions)
	}
	for i := 0; i < len(p.terms) && err == nil; i++ {
		t := &p.terms[i].Term
		err = p.run.Find(t, expansions)
		if goal != engine.GoalTerms && p.isDoomedBy(t) {
			p.root = nil
			break
		}
	}
	if errors.Is(err, engine.ErrExpansions) {
		return fmt.Errorf("%w: its patterns match more than %d terms, so make them narrower", ErrQuery, MaxExpansions)
	}
	return err
}

func (p *plan) fetchAhead(q *Query, goal engine.Goal, expansions int) error {
	terms := make([]*engine.Term, len(p.terms))
	for i, t := range p.terms {
		terms[i] = &t.Term
	}
	if goal != engine.GoalMatches {
		p.searcher.fetcher.ExpectHits()
	}
	if goal == engine.GoalMatches && q.Live == nil && p.root != nil && p.root.Term != nil {
		goal = engine.GoalTerms // the dictionary has the count of one term
	}
	return p.run.FetchAhead(p.searcher.fetcher, terms, p.root, goal, expansions)
}

// weigh sets what each clause scores.
func (p *plan) weigh(q *Query) {
	if q.Scoring == ScoreByWeights {
		p.run.WeighByBoosts(p.root)
		return
	}
	for _, t := range p.terms {
		t.Statistics = q.Statistics.of(t, p.searcher.reader)
	}
	p.run.Weigh(p.root, engine.BM25(q.bm25()))
}

// fewTerms are quicker to go through than to hash.
const fewTerms = 16

// isDoomedBy reports whether the lack of t makes the other lookups needless. A pattern is
// looked up in any case, since that may refuse the query.
func (p *plan) isDoomedBy(t *engine.Term) bool {
	isPattern := func(other *term) bool { return other.Set != nil }
	return t.DocFreq == 0 && len(p.terms) <= fewTerms && p.root.Requires(t) && !slices.ContainsFunc(p.terms, isPattern)
}

func (p *plan) release() {
	p.run.Close()
	p.termSlab.Reset()
	p.clauseSlab.Reset()
	p.pointerSlab.Reset()
	p.partSlab.Reset()
	p.columnSlab.Reset()
	p.slotSlab.Reset()
	p.slotTermSlab.Reset()
	clear(p.terms)
	p.terms = p.terms[:0]
	p.ctx = nil
	p.searcher, p.run, p.wanted, p.root, p.byKey = nil, nil, nil, nil, nil
	plans.Put(p)
}

// term adds one to the plan, unless it is there. A new patternTerm still needs its Set.
func (p *plan) term(key termKey) *term {
	if t := p.knownTerm(key); t != nil {
		return t
	}
	t := p.termSlab.New()
	t.key = key
	t.Column, t.Text = &key.column.Column, key.text
	if key.kind == prefixTerm {
		t.Set = key.column.analyzer.prefixSet(key.text)
	}
	p.terms = append(p.terms, t)
	return t
}

func (p *plan) knownTerm(key termKey) *term {
	if len(p.terms) <= fewTerms {
		for _, t := range p.terms {
			if t.key == key {
				return t
			}
		}
		return nil
	}
	if p.byKey == nil {
		p.byKey = map[termKey]*term{}
	}
	for _, t := range p.terms[len(p.byKey):] {
		p.byKey[t.key] = t
	}
	return p.byKey[key]
}

func (p *plan) clause(kind engine.Kind, boost float64) *engine.Clause {
	c := p.clauseSlab.New()
	c.Kind, c.Boost = kind, boost
	return c
}

func (p *plan) termClause(t *engine.Term, boost float64) *engine.Clause {
	c := p.clause(engine.KindTerm, boost)
	c.Term = t
	return c
}

// anyOf and allOf return nil for no clauses.
func (p *plan) anyOf(clauses []*engine.Clause) *engine.Clause {
	if len(clauses) < 2 {
		return cmp.Or(clauses...)
	}
	c := p.clause(engine.KindBool, 1)
	c.Should, c.MinShould = clauses, 1
	return c
}

func (p *plan) allOf(clauses []*engine.Clause) *engine.Clause {
	if len(clauses) < 2 {
		return cmp.Or(clauses...)
	}
	c := p.clause(engine.KindBool, 1)
	c.Must = clauses
	return c
}
