package ingest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Features are the flags that choose what a column keeps besides its postings.
type Features struct{ Positions, Store cli.Choice }

// Check reports a flag that is empty, or whose names became one of the inputs.
func (f Features) Check(inputs []string) error {
	positionsErr, storeErr := f.Positions.Check(inputs), f.Store.Check(inputs)
	if positionsErr != nil && storeErr != nil && f.Positions.HasAll() && f.Store.HasAll() {
		return fmt.Errorf("%w, or the same with --positions", storeErr) // the names may have followed either
	}
	return cmp.Or(positionsErr, storeErr)
}

// Ask has the input give what is to be stored.
func (f Features) Ask(o *input.Options) {
	o.Stored = f.Store.Named()
	o.StoresAll = f.Store.HasAll()
}

// CheckNamed reports a column that a flag names and columns lacks, or has only to store it.
func (f Features) CheckNamed(columns []string, analyzers *cli.Analyzers, o input.Options) error {
	indexed := Indexed(columns, o)
	return cmp.Or(analyzers.CheckColumns(indexed), f.Positions.CheckColumns(indexed), f.Store.CheckColumns(columns))
}

// CheckWeights reports a flag that names the column of --weights for what only text has.
// Those that are for all columns pass over it.
func (f Features) CheckWeights(column string, analyzers *cli.Analyzers) error {
	switch {
	case column == "":
	case slices.Contains(f.Positions.Named(), column):
		return fmt.Errorf("--positions names %q, the field of --weights, whose terms have no order", column)
	case analyzers.Names(column) && analyzers.For(column) != analysis.Whitespace():
		return fmt.Errorf("--analyzer names %q, the field of --weights, whose terms are not analyzed and whose queries are split at white space", column)
	}
	return nil
}

// Indexed returns the columns that are not only stored.
func Indexed(columns []string, o input.Options) []string {
	return slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return !o.Indexes(name) })
}

func (f Features) column(name string, analyzer analysis.Analyzer, o input.Options) fts.Column {
	if name == o.Weights {
		return fts.Column{Name: name, Analyzer: analysis.Whitespace()}
	}
	indexed := o.Indexes(name)
	return fts.Column{
		Name:      name,
		Analyzer:  analyzer,
		Positions: indexed && f.Positions.Has(name),
		Stored:    f.Store.Has(name),
		Unindexed: !indexed,
	}
}
