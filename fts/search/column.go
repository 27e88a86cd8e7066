package search

import (
	"fmt"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// column is a column of the blob, with what searches of it share.
type column struct {
	*blob.Column
	analyzer *analyzer // nil if unknown
	cursors  sync.Pool
}

func newColumn(c *blob.Column, analyzers []analysis.Analyzer) *column {
	info := c.Info()
	i := slices.IndexFunc(analyzers, func(a analysis.Analyzer) bool {
		return a.Name() == info.Analyzer && a.Version() == info.AnalyzerVersion
	})
	if i < 0 {
		return &column{Column: c}
	}
	return &column{Column: c, analyzer: newAnalyzer(analyzers[i])}
}

// column returns a column that can be searched.
func (s *Searcher) column(name string) (*column, error) {
	stored, err := s.reader.Column(name)
	if err != nil {
		return nil, err
	}
	if stored.Info().Unindexed {
		return nil, fmt.Errorf("%w: the column %q is only stored, so it cannot be searched", blob.ErrSchema, name)
	}
	c := s.columns[stored]
	if c.analyzer == nil {
		info := c.Info()
		return nil, fmt.Errorf("%w: the column %q needs version %d of the analyzer %q, which is neither built in nor given",
			blob.ErrSchema, name, info.AnalyzerVersion, info.Analyzer)
	}
	return c, nil
}

// cursor is Postings with a cursor from the pool, where it should go back.
func (c *column) cursor(t blob.Term) *blob.Cursor {
	cursor, ok := c.cursors.Get().(*blob.Cursor)
	if !ok {
		return c.Postings(t)
	}
	cursor.Reset(t)
	return cursor
}
