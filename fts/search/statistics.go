package search

import (
	"context"
	"math"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
)

// Statistics are all that the scores of one query take from a corpus, by column
// name. They are counts, so those of several blobs add up exactly. Searched with
// that sum, each blob gives the scores that one blob of all the documents would.
//
// For a column, a term, a prefix or a pattern that is left out, a blob uses its own counts.
type Statistics map[string]ColumnStatistics

// ColumnStatistics are the counts of one column.
type ColumnStatistics struct {
	// Documents counts all documents, and NonEmpty those with a token here.
	Documents, NonEmpty uint64
	// Tokens is the sum of their lengths.
	Tokens uint64
	// Terms counts the documents that hold each term of the query, and Prefixes
	// those that hold any term of each prefix.
	Terms, Prefixes map[string]uint64
	// Patterns does the same for each wildcard, regular expression, fuzzy word and range,
	// by its String without a column. It is nil if there is none.
	Patterns map[string]uint64
}

// Statistics returns the blob's own statistics for the Text or Tree, Columns and Prefix
// of q. They are the caller's.
func (s *Searcher) Statistics(ctx context.Context, q Query) (Statistics, error) {
	p, err := s.plan(ctx, &q, engine.GoalTerms)
	if err != nil {
		return nil, err
	}
	defer p.release()
	stats := Statistics{}
	for _, t := range p.terms {
		c, ok := stats[t.key.column.name]
		if !ok {
			totals, err := t.Column.Stats()
			if err != nil {
				return nil, err
			}
			c = ColumnStatistics{
				Documents: uint64(s.reader.Documents()), NonEmpty: uint64(totals.NonEmpty), Tokens: uint64(totals.Tokens),
				Terms: map[string]uint64{}, Prefixes: map[string]uint64{},
			}
		}
		if t.key.kind == patternTerm && c.Patterns == nil {
			c.Patterns = map[string]uint64{}
		}
		c.docFreqs(t)[t.Text] = uint64(t.DocFreq)
		stats[t.key.column.name] = c
	}
	return stats, nil
}

// Add adds the statistics of another blob, for the same query, to s, which may be
// a nil map. It keeps nothing of other. No search may be using s meanwhile.
func (s *Statistics) Add(other Statistics) {
	if *s == nil {
		*s = Statistics{}
	}
	for name, c := range other {
		sum := (*s)[name]
		sum.Documents += c.Documents
		sum.NonEmpty += c.NonEmpty
		sum.Tokens += c.Tokens
		sum.Terms = addCounts(sum.Terms, c.Terms)
		sum.Prefixes = addCounts(sum.Prefixes, c.Prefixes)
		if c.Patterns != nil {
			sum.Patterns = addCounts(sum.Patterns, c.Patterns)
		}
		(*s)[name] = sum
	}
}

func addCounts(sum, counts map[string]uint64) map[string]uint64 {
	if sum == nil {
		sum = make(map[string]uint64, len(counts))
	}
	for text, n := range counts {
		sum[text] += n
	}
	return sum
}

func (c ColumnStatistics) docFreqs(t *term) map[string]uint64 {
	switch t.key.kind {
	case prefixTerm:
		return c.Prefixes
	case patternTerm:
		return c.Patterns
	default:
		return c.Terms
	}
}

// averageLength is what blob.Column.AverageLength would be for the whole corpus.
func (c ColumnStatistics) averageLength(format blob.Format) float64 {
	if format == blob.Infino {
		const thousandths = 1000
		average := float32(c.Tokens) / float32(max(c.Documents, 1))
		stored := uint32(min(float64(average*thousandths), math.MaxUint32))
		return float64(stored) / thousandths
	}
	return float64(c.Tokens) / float64(max(c.NonEmpty, 1))
}

func (s Statistics) of(t *term, r *blob.Reader) engine.Statistics {
	c, ok := s[t.key.column.name]
	if !ok {
		return engine.Statistics{Documents: uint64(r.Documents()), DocFreq: uint64(t.DocFreq), AverageLength: t.Column.AverageLength()}
	}
	docFreq, ok := c.docFreqs(t)[t.Text]
	if !ok {
		docFreq = uint64(t.DocFreq)
	}
	return engine.Statistics{Documents: max(c.Documents, docFreq), DocFreq: docFreq, AverageLength: c.averageLength(r.Format())}
}
