package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// settlePositions holds --positions to the folder's columns, and notes it for those to come.
func (a *Adder) settlePositions() error {
	if !a.Positions.IsGiven() {
		return nil
	}
	const advice = "leave the flag out to follow the folder, or use another folder"
	for _, c := range a.Writer.Schema().Columns {
		switch wanted := a.Positions.Has(c.Name); {
		case wanted && !c.Positions:
			return fmt.Errorf("the folder's column %q has no positions, and --positions asks for them; %s", c.Name, advice)
		case !wanted && c.Positions:
			return fmt.Errorf("the folder's column %q has positions, and --positions does not name it; %s", c.Name, advice)
		}
	}
	a.ledger.Positions = a.Positions.Names
	a.ledger.Version = strictVersion
	return nil
}

// keepsPositions follows the folder, and for a new column the last --positions.
func (a *Adder) keepsPositions(name string) bool {
	columns := a.Writer.Schema().Columns
	if i := slices.IndexFunc(columns, func(c blob.ColumnInfo) bool { return c.Name == name }); i >= 0 {
		return columns[i].Positions
	}
	return cli.Choice{Names: a.ledger.Positions}.Has(name)
}

// register gives the writer the columns that have turned up since the last call.
func (a *Adder) register() error {
	for _, name := range a.records.Columns()[len(a.isKeyword):] {
		c := fts.Column{Name: name, Analyzer: a.Analyzers.For(name), Positions: a.keepsPositions(name)}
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
	return cmp.Or(a.Analyzers.CheckColumns(names), a.Positions.CheckColumns(names))
}
