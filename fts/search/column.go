package search

import (
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
)

// column is a column of the blob, with what searches of it share.
type column struct {
	engine.Column
	name         string
	hasPositions bool
	analyzer     *analyzer // nil if unknown
}

func newColumn(stored *blob.Column, analyzers []analysis.Analyzer) *column {
	info := stored.Info()
	c := &column{Column: engine.Column{Column: stored}, name: info.Name, hasPositions: info.Positions}
	i := slices.IndexFunc(analyzers, func(a analysis.Analyzer) bool {
		return a.Name() == info.Analyzer && a.Version() == info.AnalyzerVersion
	})
	if i >= 0 {
		c.analyzer = newAnalyzer(analyzers[i])
	}
	return c
}

// column returns a column that can be searched.
func (s *Searcher) column(name string, needsAnalyzer bool) (*column, error) {
	stored, err := s.reader.Column(name)
	if err != nil {
		return nil, err
	}
	if stored.Info().Unindexed {
		return nil, fmt.Errorf("%w: the column %q is only stored, so it cannot be searched", blob.ErrSchema, name)
	}
	c := s.columns[stored]
	if c.analyzer == nil && needsAnalyzer {
		info := c.Info()
		return nil, fmt.Errorf("%w: the column %q needs version %d of the analyzer %q, which is neither built in nor given",
			blob.ErrSchema, name, info.AnalyzerVersion, info.Analyzer)
	}
	return c, nil
}
