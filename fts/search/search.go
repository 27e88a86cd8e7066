// Package search ranks the documents of a blob by BM25, or by the weights of their terms.
//
// [New] makes a [Searcher] of a blob, which answers a [Query] with a [Hit] for each
// of the best documents. Where a corpus is several blobs, add up their [Statistics]
// and hand the sum to each search: the scores are then those of one blob.
//
// A Query is words, or a tree of [Node]s with phrases, patterns and boolean clauses.
//
// Inside, a plan turns a query into clauses and terms, which internal/engine matches and
// scores. docs/search.md has the rules for queries, scores and statistics.
package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
	"github.com/ftsblob/ftsblob/internal/defaults"
	"github.com/ftsblob/ftsblob/internal/far"
)

// Searcher searches one blob. It is safe for concurrent use, and worth keeping:
// it reuses memory from one search to the next.
type Searcher struct {
	reader  *blob.Reader
	columns map[*blob.Column]*column
	indexed []Column       // what a query searches unless it names columns
	fetcher engine.Fetcher // nil but in one query's own searcher of a far blob
}

// Hit is a document that matches a query.
type Hit struct {
	Doc   uint32
	Score float64
}

// New returns a searcher of r, which stays the caller's to close. A column's
// analyzer is sought by name and version among analyzers, and then among the
// built-in ones. One that is in neither is an error when its column is searched.
// A program's own analyzer is never taken for a newer built-in one of its name.
func New(r *blob.Reader, analyzers ...analysis.Analyzer) *Searcher {
	s := &Searcher{reader: r, columns: map[*blob.Column]*column{}}
	analyzers = slices.Concat(analyzers, analysis.Builtin())
	for _, c := range r.Columns() {
		s.columns[c] = newColumn(c, analyzers)
		if info := c.Info(); !info.Unindexed {
			s.indexed = append(s.indexed, Column{Name: info.Name})
		}
	}
	return s
}

// under returns s, or for a far blob one whose reads carry the context of one query.
func (s *Searcher) under(ctx context.Context) *Searcher {
	view := s.reader.WithContext(ctx)
	if view == s.reader {
		return s
	}
	own := &Searcher{reader: view, columns: make(map[*blob.Column]*column, len(s.columns)), indexed: s.indexed}
	if fetcher := far.Fetcher(view); fetcher != nil {
		own.fetcher = fetcher.(engine.Fetcher)
	}
	stored := s.reader.Columns()
	for i, viewed := range view.Columns() {
		c := s.columns[stored[i]]
		own.columns[viewed] = &column{Column: engine.Column{Column: viewed}, name: c.name, hasPositions: c.hasPositions, analyzer: c.analyzer}
	}
	return own
}

// Search returns the best hits of q, best first, and equal scores by Doc. They
// are the caller's.
func (s *Searcher) Search(ctx context.Context, q Query) ([]Hit, error) {
	hits, _, err := s.rank(ctx, &q, false)
	return hits, err
}

// Count returns the exact number of documents that match q, and that its Live allows.
// K, Offset and After change nothing. It works out no score.
func (s *Searcher) Count(ctx context.Context, q Query) (uint64, error) {
	p, err := s.plan(ctx, &q, engine.GoalMatches)
	if err != nil {
		return 0, err
	}
	defer p.release()
	if p.root == nil {
		return 0, nil
	}
	return p.run.Count(p.root, q.Live)
}

// SearchAndCount returns what Search and Count do, in less time than both.
func (s *Searcher) SearchAndCount(ctx context.Context, q Query) ([]Hit, uint64, error) {
	return s.rank(ctx, &q, true)
}

func (s *Searcher) rank(ctx context.Context, q *Query, withCount bool) ([]Hit, uint64, error) {
	goal := engine.GoalBM25
	if q.Scoring == ScoreByWeights {
		goal = engine.GoalWeights
	}
	p, err := s.plan(ctx, q, goal)
	if err != nil {
		return nil, 0, err
	}
	defer p.release()
	if p.root == nil {
		return []Hit{}, 0, nil
	}
	p.weigh(q)
	k := cmp.Or(q.K, defaults.Hits)
	best, count, err := p.run.Rank(p.root, engine.Wish{
		K: k + min(q.Offset, math.MaxInt-k), Live: q.Live, After: (*engine.Hit)(q.After), Count: withCount,
	})
	if err != nil {
		return nil, 0, err
	}
	best = best[min(q.Offset, len(best)):]
	hits := make([]Hit, len(best))
	for i, hit := range best {
		hits[i] = Hit(hit)
	}
	return hits, count, nil
}
