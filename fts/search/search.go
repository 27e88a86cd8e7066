// Package search ranks the documents of a blob by BM25.
//
// [New] makes a [Searcher] of a blob, which answers a [Query] with a [Hit] for each
// of the best documents. Where a corpus is several blobs, add up their [Statistics]
// and hand the sum to each search: the scores are then those of one blob.
//
// Inside, a plan turns the query's words into terms, and gives each a scorer. A
// ranker goes through the terms' lists a batch at a time, and offers the candidates
// to topDocs. docs/search.md has the rules for queries, scores and statistics.
package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/defaults"
)

// Searcher searches one blob. It is safe for concurrent use, and worth keeping:
// it reuses memory from one search to the next.
type Searcher struct {
	reader  *blob.Reader
	columns map[*blob.Column]*column
}

// Hit is a document that matches a query.
type Hit struct {
	Doc   uint32
	Score float64
}

// New returns a searcher of r, which stays the caller's to close. A column's
// analyzer is sought by name and version among analyzers, and then among the
// built-in ones. One that is in neither is an error when its column is searched.
func New(r *blob.Reader, analyzers ...analysis.Analyzer) *Searcher {
	s := &Searcher{reader: r, columns: map[*blob.Column]*column{}}
	analyzers = slices.Concat(analyzers, analysis.Builtin())
	for _, c := range r.Columns() {
		s.columns[c] = newColumn(c, analyzers)
	}
	return s
}

// Search returns the best hits of q, best first, and equal scores by Doc. They
// are the caller's.
func (s *Searcher) Search(ctx context.Context, q Query) ([]Hit, error) {
	p, err := s.plan(ctx, q)
	if err != nil {
		return nil, err
	}
	defer p.release()
	unit := p.weigh(s.reader, q)
	best := topDocs{k: cmp.Or(q.K, defaults.Hits), live: q.Live, docs: make([]scoredDoc, 0, defaults.Hits)}
	if err := p.rank(ctx, q.And, s.reader.Documents(), &best); err != nil {
		return nil, err
	}
	return best.hits(unit), nil
}

// Count returns the exact number of documents that match q, and that its Live allows.
// K, Offset and After change nothing.
func (s *Searcher) Count(ctx context.Context, q Query) (uint64, error) {
	_, count, err := s.SearchAndCount(ctx, q)
	return count, err
}

// SearchAndCount returns what Search and Count do.
func (s *Searcher) SearchAndCount(ctx context.Context, q Query) ([]Hit, uint64, error) {
	hits, err := s.Search(ctx, q)
	if err != nil {
		return nil, 0, err
	}
	q.K = math.MaxInt
	all, err := s.Search(ctx, q)
	return hits, uint64(len(all)), err
}
