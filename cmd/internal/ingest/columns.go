package ingest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// settleFeatures holds --positions and --store to the folder's columns, and notes them for
// those to come.
func (a *Adder) settleFeatures() error {
	positions := a.Features.Positions
	store := a.Features.Store
	for _, c := range a.Writer.Schema().Columns {
		if c.Name == a.Options.Weights {
			continue
		}
		if positions.IsGiven() && !c.Unindexed && positions.Has(c.Name) != c.Positions {
			return featureMismatch(c.Name, c.Positions, "positions", "--positions", "them")
		}
		if store.IsGiven() && store.Has(c.Name) != c.Stored {
			return featureMismatch(c.Name, c.Stored, "stored text", "--store", "it")
		}
		if c.Unindexed && !slices.Contains(store.Names, c.Name) {
			return featureMismatch(c.Name, true, "only stored text", "--store", "it")
		}
	}
	if positions.IsGiven() {
		a.ledger.Positions = positions.Names
		a.ledger.Version = strictVersion
	}
	if store.IsGiven() {
		a.ledger.Store = store.Names
		a.ledger.Version = strictVersion
	}
	return nil
}

func featureMismatch(column string, has bool, feature, flag, pronoun string) error {
	const advice = "leave the flag out to follow the folder, or use another folder"
	if has {
		return fmt.Errorf("the folder's column %q has %s, and %s does not name it; %s", column, feature, flag, advice)
	}
	return fmt.Errorf("the folder's column %q has no %s, and %s asks for %s; %s", column, feature, flag, pronoun, advice)
}

// FolderStore returns the --store that a run without the flag follows: the last that was
// given, or else one that names the folder's stored columns.
func FolderStore(w *segment.Writer) []string {
	if ledger, err := ReadLedger(w.Note()); err == nil && ledger != nil && ledger.Store != nil {
		return ledger.Store
	}
	var names []string
	for _, c := range w.Schema().Columns {
		if c.Stored {
			names = append(names, c.Name)
		}
	}
	return names
}

// column follows the folder's positions, and for a new column the last --positions.
func (a *Adder) column(name string) fts.Column {
	features := a.Features
	features.Positions.Names = a.ledger.Positions
	c := features.column(name, a.Analyzers.For(name), a.Options)
	columns := a.Writer.Schema().Columns
	if i := slices.IndexFunc(columns, func(c blob.ColumnInfo) bool { return c.Name == name }); i >= 0 {
		c.Positions = columns[i].Positions && !c.Unindexed
	}
	return c
}

// register gives the writer the columns that have turned up since the last call.
func (a *Adder) register() error {
	for _, name := range a.records.Columns()[len(a.isKeyword):] {
		c := a.column(name)
		if _, err := a.Writer.RegisterColumn(c); errors.Is(err, blob.ErrSchema) {
			return fmt.Errorf("%s: %w; see --analyzer and --columns", a.Options.Output, err)
		} else if err != nil {
			return err
		}
		a.isKeyword = append(a.isKeyword, c.Analyzer == analysis.Keyword())
	}
	return nil
}

// checkNamedColumns reports a column that a flag names and the folder lacks.
func (a *Adder) checkNamedColumns() error {
	var names []string
	for _, c := range a.Writer.Schema().Columns {
		names = append(names, c.Name)
	}
	return a.Features.CheckNamed(names, a.Analyzers, a.Options)
}
