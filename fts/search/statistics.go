package search

import (
	"context"
	"math"

	"github.com/ftsblob/ftsblob/blob"
)

// Statistics are all that the scores of one query take from a corpus, by column
// name. They are counts, so those of several blobs add up exactly. Searched with
// that sum, each blob gives the scores that one blob of all the documents would.
//
// For a column, a term or a prefix that is left out, a blob uses its own counts.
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
}

// Statistics returns the blob's own statistics for the Text, Columns and Prefix of q.
// They are the caller's.
func (s *Searcher) Statistics(ctx context.Context, q Query) (Statistics, error) {
	p, err := s.plan(ctx, q)
	if err != nil {
		return nil, err
	}
	stats := Statistics{}
	for _, t := range p.terms {
		name := t.column.Info().Name
		if _, ok := stats[name]; !ok {
			totals, err := t.column.Stats()
			if err != nil {
				return nil, err
			}
			stats[name] = ColumnStatistics{
				Documents: uint64(s.reader.Documents()), NonEmpty: uint64(totals.NonEmpty), Tokens: uint64(totals.Tokens),
				Terms: map[string]uint64{}, Prefixes: map[string]uint64{},
			}
		}
		stats[name].docFreqs(t)[t.text] = uint64(t.docFreq)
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
	if t.isPrefix {
		return c.Prefixes
	}
	return c.Terms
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

// termStatistics are what the score of one term takes from the corpus.
type termStatistics struct {
	documents, docFreq uint64
	averageLength      float64
}

func (s Statistics) of(t *term, r *blob.Reader) termStatistics {
	c, ok := s[t.column.Info().Name]
	if !ok {
		return termStatistics{uint64(r.Documents()), uint64(t.docFreq), t.column.AverageLength()}
	}
	docFreq, ok := c.docFreqs(t)[t.text]
	if !ok {
		docFreq = uint64(t.docFreq)
	}
	return termStatistics{max(c.Documents, docFreq), docFreq, c.averageLength(r.Format())}
}
