package search

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
	"github.com/ftsblob/ftsblob/fts/search/internal/passage"
)

// MaxPassages is the most passages that a Highlighter returns for one cell.
const MaxPassages = 100

// HighlightOptions say how much of a cell a Highlighter shows.
type HighlightOptions struct {
	// Passages is the most passages, up to MaxPassages; zero for 3.
	Passages int
	// Bytes is the longest passage, unless one match or character is longer; zero for 200.
	// With math.MaxInt, each passage is a whole value but for the white space around it.
	Bytes int
}

const (
	defaultPassages     = 3
	defaultPassageBytes = 200
)

// Passage is a stretch of one value of a cell.
type Passage struct {
	// Value tells which of the values it is from, and Offset at which byte of that it
	// starts. Both count from 0.
	Value, Offset int
	// Text is a copy of its bytes, whether they are UTF-8 or not.
	Text string
	// Matches are the bytes of Text that matched. They are in order, and neither
	// overlap nor touch.
	Matches []Span
}

// Span is the bytes of a text from Start up to, but not including, End.
type Span struct{ Start, End int }

// Highlighter shows where one query matches in any number of texts. It is for one
// goroutine at a time. docs/stored.md has its rules.
type Highlighter struct {
	searcher *Searcher
	options  HighlightOptions
	queries  map[marking]*passage.Query
	finders  map[marking]*passage.Finder
}

// Highlighter returns one for q, or the error that a search for q would. It looks up how
// rare the terms are, and takes that from q's Statistics where they tell.
func (s *Searcher) Highlighter(ctx context.Context, q Query, o HighlightOptions) (*Highlighter, error) {
	switch {
	case o.Passages < 0 || o.Passages > MaxPassages:
		return nil, fmt.Errorf("%w: the number of passages is %d, and must be from 0 to %d", ErrQuery, o.Passages, MaxPassages)
	case o.Bytes < 0:
		return nil, fmt.Errorf("%w: the size of a passage is %d, and must not be negative", ErrQuery, o.Bytes)
	}
	p, err := s.plan(ctx, &q, engine.GoalTerms)
	if err != nil {
		return nil, err
	}
	defer p.release()
	for _, t := range p.terms {
		t.Statistics = q.Statistics.of(t, s.reader)
	}
	o.Passages = cmp.Or(o.Passages, defaultPassages)
	o.Bytes = cmp.Or(o.Bytes, defaultPassageBytes)
	return &Highlighter{searcher: p.searcher, options: o, queries: p.passageQueries(), finders: map[marking]*passage.Finder{}}, nil
}

// Passages returns the best passages of a cell, best first. The values are taken as text
// of the column, and may be stored ones or any others. It neither changes nor keeps them.
//
// Where nothing matches, the one passage is the start of the text, and has no Matches.
// A blank text has no passage.
func (h *Highlighter) Passages(ctx context.Context, column string, values ...[]byte) ([]Passage, error) {
	stored, err := h.searcher.reader.Column(column)
	if err != nil {
		return nil, err
	}
	c := h.searcher.columns[stored]
	m := marking{column: c, skipsLetters: true}
	m.skipsLetters = h.queries[m] != nil
	found, err := h.find(ctx, m, values)
	if m.skipsLetters && len(found) > 0 && len(found[0].Marks) == 0 {
		// The letters are then all that makes it a hit.
		found, err = h.find(ctx, marking{column: c}, values)
	}
	if err != nil {
		return nil, err
	}
	passages := make([]Passage, len(found))
	for i, p := range found {
		passages[i] = Passage{Value: p.Value, Offset: p.Start, Text: string(values[p.Value][p.Start:p.End])}
		for _, mark := range p.Marks {
			passages[i].Matches = append(passages[i].Matches, Span{mark.Start - p.Start, mark.End - p.Start})
		}
	}
	return passages, nil
}

func (h *Highlighter) find(ctx context.Context, m marking, values [][]byte) (_ []passage.Passage, err error) {
	if h.finders[m] == nil {
		if h.finders[m], err = h.newFinder(m); err != nil {
			return nil, err
		}
	}
	return h.finders[m].Find(ctx, values, h.options.Passages, h.options.Bytes)
}

func (h *Highlighter) newFinder(m marking) (*passage.Finder, error) {
	if h.queries[m] == nil {
		return passage.NewFinder(&passage.Query{}, nil, passage.AnyContext), nil
	}
	const needsAnalyzer = true // even for ready terms, which a search can do without
	c, err := h.searcher.column(m.column.name, needsAnalyzer)
	if err != nil {
		return nil, err
	}
	return passage.NewFinder(h.queries[m], c.analyzer.NewTokenizer(), c.analyzer.context()), nil
}

// context tells how a text may be cut before a tokenizes it. A built-in analyzer never
// looks across white space, unless it is keyword.
func (a *analyzer) context() passage.Context {
	switch {
	case !a.isBuiltin:
		return passage.AnyContext
	case a.Analyzer == analysis.Keyword():
		return passage.ValueContext
	default:
		return passage.WordContext
	}
}
