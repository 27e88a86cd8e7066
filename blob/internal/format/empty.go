package format

import (
	"errors"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// EmptyColumn returns a column that no file holds, and that has no token.
func EmptyColumn(info ColumnInfo) Column { return emptyColumn{info} }

// emptyColumn is also its own Terms and Lengths.
type emptyColumn struct{ info ColumnInfo }

func (c emptyColumn) Info() ColumnInfo                        { return c.info }
func (emptyColumn) Stats() (ColumnStats, error)               { return ColumnStats{}, nil }
func (emptyColumn) AverageLength() float64                    { return 0 }
func (emptyColumn) Lookup([]byte) (Term, bool, error)         { return Term{}, false, nil }
func (c emptyColumn) Terms([]byte, paged.Pass) (Terms, error) { return c, nil }
func (c emptyColumn) NewLengths(paged.Pass) Lengths           { return c }
func (emptyColumn) Next() (*Term, error)                      { return nil, nil }
func (emptyColumn) Stripes() (int, error)                     { return 0, nil }

// NewList returns nil, since only a term can open a list.
func (emptyColumn) NewList(paged.Pass) List { return nil }

// NewPositions returns nil for the same reason.
func (emptyColumn) NewPositions(paged.Pass) Positions { return nil }

func (emptyColumn) ReadStripe(dst []uint32, _ int) ([]uint32, error) { return dst, nil }

func (emptyColumn) Disagreement() error { return errors.New("an empty column has postings") }
