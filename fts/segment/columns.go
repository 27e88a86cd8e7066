package segment

import (
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// column is a blob.ColumnInfo, under the names that the manifest gives it.
type column struct {
	Name            string    `json:"name"`
	Analyzer        string    `json:"analyzer"`
	AnalyzerVersion int       `json:"analyzer_version"`
	Features        []feature `json:"features,omitempty"`
}

// feature is something about a column that the first release did not know. A reader refuses one
// that it does not know, so a new one needs no new version of the manifest.
type feature string

const (
	featurePositions feature = "positions"
	featureStored    feature = "stored"
	featureUnindexed feature = "unindexed"
	featureBuiltin   feature = "builtin_analyzer"
)

var knownFeatures = []feature{featurePositions, featureStored, featureUnindexed, featureBuiltin}

// UnmarshalText implements encoding.TextUnmarshaler.
func (f *feature) UnmarshalText(name []byte) error {
	*f = feature(name)
	if !slices.Contains(knownFeatures, *f) {
		return fmt.Errorf("%w: the segment folder has the feature %.100q of a later release", blob.ErrUnsupported, name)
	}
	return nil
}

func newColumn(info blob.ColumnInfo) column {
	c := column{Name: info.Name, Analyzer: info.Analyzer, AnalyzerVersion: info.AnalyzerVersion}
	if info.BuiltinAnalyzer {
		c.Features = append(c.Features, featureBuiltin)
	}
	if info.Positions {
		c.Features = append(c.Features, featurePositions)
	}
	if info.Stored {
		c.Features = append(c.Features, featureStored)
	}
	if info.Unindexed {
		c.Features = append(c.Features, featureUnindexed)
	}
	return c
}

func (c column) info() blob.ColumnInfo {
	return blob.ColumnInfo{
		Name: c.Name, Analyzer: c.Analyzer, AnalyzerVersion: c.AnalyzerVersion,
		BuiltinAnalyzer: slices.Contains(c.Features, featureBuiltin),
		Positions:       slices.Contains(c.Features, featurePositions),
		Stored:          slices.Contains(c.Features, featureStored),
		Unindexed:       slices.Contains(c.Features, featureUnindexed),
	}
}

func (m *manifest) columns() (infos []blob.ColumnInfo) {
	for _, c := range m.Columns {
		infos = append(infos, c.info())
	}
	return infos
}

func (m *manifest) setColumns(infos []blob.ColumnInfo) {
	m.Columns = nil
	for _, info := range infos {
		m.Columns = append(m.Columns, newColumn(info))
	}
}

// version returns the lowest that can hold the columns.
func (m *manifest) version() int {
	if slices.ContainsFunc(m.Columns, func(c column) bool { return len(c.Features) > 0 }) {
		return featuresVersion
	}
	return plainVersion
}

// checkSameColumn reports how a column that is registered differs from the folder's.
func checkSameColumn(has, given blob.ColumnInfo) error {
	switch {
	case has == given:
		return nil
	case has.Stored && !given.Stored:
		return fmt.Errorf("%w: the folder's column %q is stored, and is registered without", blob.ErrSchema, has.Name)
	case !has.Stored && given.Stored:
		return fmt.Errorf("%w: the folder's column %q is not stored, and its earlier text cannot be brought back", blob.ErrSchema, has.Name)
	case has.Unindexed && !given.Unindexed:
		return fmt.Errorf("%w: the folder's column %q is only stored, and cannot gain an index", blob.ErrSchema, has.Name)
	case !has.Unindexed && given.Unindexed:
		return fmt.Errorf("%w: the folder's column %q is indexed, and is registered as only stored", blob.ErrSchema, has.Name)
	case has.Positions && !given.Positions:
		return fmt.Errorf("%w: the folder's column %q keeps positions, and is registered without", blob.ErrSchema, has.Name)
	case !has.Positions && given.Positions:
		return fmt.Errorf("%w: the folder's column %q keeps no positions, and cannot gain them", blob.ErrSchema, has.Name)
	case has.Analyzer == given.Analyzer && has.BuiltinAnalyzer && !given.BuiltinAnalyzer:
		return fmt.Errorf("%w: the folder's column %q has the built-in analyzer %s, not another of that name", blob.ErrSchema, has.Name, has.Analyzer)
	case has.Analyzer == given.Analyzer && !has.BuiltinAnalyzer && given.BuiltinAnalyzer:
		return fmt.Errorf("%w: the folder's column %q has a program's own analyzer %s, not the built-in one", blob.ErrSchema, has.Name, has.Analyzer)
	}
	return fmt.Errorf("%w: the folder's column %q has the analyzer %s, version %d, not %s, version %d",
		blob.ErrSchema, has.Name, has.Analyzer, has.AnalyzerVersion, given.Analyzer, given.AnalyzerVersion)
}
