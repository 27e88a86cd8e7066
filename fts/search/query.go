package search

import (
	"errors"
	"fmt"
	"math"

	"github.com/ftsblob/ftsblob/internal/defaults"
)

// ErrQuery is a setting or a Tree of a Query that cannot work. Its Text is never the cause.
var ErrQuery = errors.New("invalid query")

// Query says what to search for.
type Query struct {
	// Text is words with white space between them. It has no syntax, except
	// what Prefix turns on. A repeated word counts each time.
	Text string
	// K is the most hits to return; zero for 10.
	K int
	// And asks that every word match, each in at least one of the columns.
	// Otherwise any one token is enough.
	And bool
	// Columns are those to search; none for all.
	Columns []Column
	// Prefix lets a word that ends in * match every term that starts so. Those
	// terms score together as one.
	Prefix bool
	// BM25 is nil for K1 1.2 and B 0.75.
	BM25 *BM25
	// Statistics describe the corpus that the blob is a part of; nil for the blob alone.
	// A search only reads them, so several may share them.
	Statistics Statistics
	// Live, if set, tells which documents may be hits. It is called on the
	// goroutine of the search, and changes no score.
	Live func(doc uint32) bool
	// Tree is a query in place of Text, which must then be empty. And and Prefix
	// mean nothing to it.
	Tree Node
	// Offset is the number of best hits to pass over.
	Offset int
	// After, if set, leaves only the hits that rank below it. It is the last hit
	// of the page before. Unlike Offset, it costs no memory for the earlier pages.
	After *Hit
	// Scoring is zero for BM25.
	Scoring Scoring
}

// Scoring says what a term of a query scores in a document.
type Scoring uint8

// The ways to score.
const (
	// ScoreByBM25 goes by a term's frequency, its rarity and the document's length.
	ScoreByBM25 Scoring = iota
	// ScoreByWeights gives a term's weight in the query times its frequency, so that a
	// score is a dot product. That weight is the word's repeats times its boosts. BM25
	// and Statistics play no part.
	ScoreByWeights
)

// Column is a column to search.
type Column struct {
	Name string
	// Boost multiplies the column's scores. It is from 1e-9 to 1e9, or zero for 1.
	Boost float64
}

// BM25 holds the parameters of the score. Zero is a value like any other.
type BM25 struct {
	// K1, from 0 to 1e6, is how much the repeats of a term in a document count.
	K1 float64
	// B, from 0 to 1, is how much a document's length counts against it.
	B float64
}

// Within these limits no weight overflows or vanishes.
const (
	maxK1    = 1e6
	minBoost = defaults.MinBoost
	maxBoost = defaults.MaxBoost
)

func (q Query) bm25() BM25 {
	if q.BM25 == nil {
		return BM25{K1: defaults.K1, B: defaults.B}
	}
	return *q.BM25
}

// Check reports a setting that a search would refuse, as an ErrQuery.
func (q Query) Check() error {
	p := q.bm25()
	switch {
	case q.K < 0:
		return fmt.Errorf("%w: k is %d, and must not be negative", ErrQuery, q.K)
	case q.Offset < 0:
		return fmt.Errorf("%w: the offset is %d, and must not be negative", ErrQuery, q.Offset)
	case q.After != nil && math.IsNaN(q.After.Score):
		return fmt.Errorf("%w: the hit to start after has no score", ErrQuery)
	case q.Scoring > ScoreByWeights:
		return fmt.Errorf("%w: there is no scoring %d", ErrQuery, q.Scoring)
	case q.Tree != nil && q.Text != "":
		return fmt.Errorf("%w: it has both a text and a tree", ErrQuery)
	case !within(p.K1, 0, maxK1):
		return fmt.Errorf("%w: k1 is %v, and must be from 0 to %v", ErrQuery, p.K1, maxK1)
	case !within(p.B, 0, 1):
		return fmt.Errorf("%w: b is %v, and must be from 0 to 1", ErrQuery, p.B)
	}
	for _, c := range q.Columns {
		if c.Boost != 0 && !within(c.Boost, minBoost, maxBoost) {
			return fmt.Errorf("%w: the boost of %q is %v, and must be from %v to %v", ErrQuery, c.Name, c.Boost, minBoost, maxBoost)
		}
	}
	if q.Tree == nil {
		return nil
	}
	if err := new(treeChecker).check(q.Tree, 1, 1); err != nil {
		return fmt.Errorf("%w: %w", ErrQuery, err)
	}
	return nil
}

// within is false for NaN.
func within(x, least, most float64) bool { return x >= least && x <= most }
