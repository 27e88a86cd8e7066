package search

import (
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/internal/recorded"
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
	i := slices.IndexFunc(analyzers, func(a analysis.Analyzer) bool { return recorded.Has(info, a) })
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
		return nil, unknownAnalyzer(c.Info(), s.reader.Format())
	}
	return c, nil
}

func unknownAnalyzer(info blob.ColumnInfo, format blob.Format) error {
	why := "which is neither built in nor given"
	if namesake, err := analysis.ByName(info.Analyzer); err == nil && !info.BuiltinAnalyzer && namesake.Version() == info.AnalyzerVersion {
		why = "which is a program's own, not the built-in one of that name, and is not given"
		if format == blob.Infino { // it has only what the caller said of it
			why += "; for the built-in one, open the blob with the column's fts.Column.Info"
		}
	}
	return fmt.Errorf("%w: the column %q needs version %d of the analyzer %q, %s",
		blob.ErrSchema, info.Name, info.AnalyzerVersion, info.Analyzer, why)
}
