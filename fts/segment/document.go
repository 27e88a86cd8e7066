package segment

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Document is what a Writer adds. The caller may reuse its memory at once.
type Document struct {
	// ID may be empty, for a document that is never replaced or deleted.
	ID []byte
	// Cells[i] is the text of the column whose fts.ColumnID is i. Cells that are
	// missing at the end are empty. In stored text, those and the nil ones are absent,
	// and any other empty one is an empty value.
	Cells [][]byte
}

// List is a cell of several values, such as tags. Each is analyzed alone, as in
// fts.Builder.AddValues. Value i is Data[Offsets[i]:Offsets[i+1]].
type List struct {
	Column  fts.ColumnID
	Data    []byte
	Offsets []int32
	// Tokens may stand in the place of values, for an engine that has analyzed the text
	// itself, as in fts.Builder.AddTokens.
	Tokens []fts.Token
	// Weights, if not empty, has an entry for each value, and makes it a ready term, as
	// in fts.Builder.AddWeights.
	Weights []uint32
}

// NewList returns a list with a copy of the values.
func NewList(column fts.ColumnID, values ...[]byte) List {
	l := List{Column: column, Offsets: make([]int32, 1, 1+len(values))}
	for _, value := range values {
		l.Data = append(l.Data, value...)
		l.Offsets = append(l.Offsets, int32(len(l.Data)))
	}
	return l
}

// NewWeights returns a list with a copy of the terms and their weights.
func NewWeights(column fts.ColumnID, terms []fts.WeightedTerm) List {
	l := NewList(column)
	for _, term := range terms {
		l.Data = append(l.Data, term.Text...)
		l.Offsets = append(l.Offsets, int32(len(l.Data)))
		l.Weights = append(l.Weights, term.Weight)
	}
	return l
}

// check reports all that a builder would refuse, since by then the document
// that d replaces is gone.
func (d Document) check(lists []List, columns []fts.Column) error {
	if len(d.Cells) > len(columns) {
		return fmt.Errorf("%w: the document has %d cells, and %d columns are registered", fts.ErrUnknownColumn, len(d.Cells), len(columns))
	}
	if len(d.ID) > blob.MaxIDBytes {
		return fmt.Errorf("%w: the id has %d bytes, and the limit is %d", blob.ErrLimit, len(d.ID), blob.MaxIDBytes)
	}
	for i, text := range d.Cells {
		if err := checkSize(int64(len(text)), columns[i]); err != nil {
			return err
		}
	}
	for i, l := range lists {
		switch column := int(l.Column); {
		case column < 0 || column >= len(columns):
			return fmt.Errorf("%w: a list is for column %d, and %d are registered", fts.ErrUnknownColumn, column, len(columns))
		case i > 0 && l.Column <= lists[i-1].Column:
			return fmt.Errorf("%w: the list for column %q is repeated or out of order", fts.ErrBatch, columns[column].Name)
		case column < len(d.Cells) && len(d.Cells[column]) > 0:
			return fmt.Errorf("%w: column %q has both a text and a list", fts.ErrBatch, columns[column].Name)
		}
		if err := l.check(columns[l.Column]); err != nil {
			return err
		}
	}
	return nil
}

func (l List) check(c fts.Column) error {
	if err := cmp.Or(checkSize(l.textBytes(), c), l.checkTokens(c), l.checkStored(c), l.checkWeights(c)); err != nil || len(l.Offsets) == 0 {
		return err
	}
	if l.Offsets[0] < 0 || !slices.IsSorted(l.Offsets) || int(l.Offsets[len(l.Offsets)-1]) > len(l.Data) {
		return fmt.Errorf("%w: the offsets of the list for column %q do not fit its %d bytes", fts.ErrBatch, c.Name, len(l.Data))
	}
	return nil
}

func (l List) checkTokens(c fts.Column) error {
	if len(l.Tokens) > 0 && len(l.Data) > 0 {
		return fmt.Errorf("%w: the list for column %q has both values and tokens", fts.ErrBatch, c.Name)
	}
	for i := 1; i < len(l.Tokens); i++ {
		if this, before := l.Tokens[i].Position, l.Tokens[i-1].Position; this < before {
			return fmt.Errorf("%w: token %d for column %q goes back from position %d to %d", fts.ErrPosition, i, c.Name, before, this)
		}
	}
	return nil
}

func (l List) checkStored(c fts.Column) error {
	switch values := len(l.Offsets) - 1; {
	case c.Stored && len(l.Tokens) > 0:
		return fmt.Errorf("%w: column %q is stored, so it takes text and not tokens", blob.ErrSchema, c.Name)
	case c.Stored && values > blob.MaxStoredValues:
		return fmt.Errorf("%w: the document has %d values to store in column %q, and the limit is %d", blob.ErrLimit, values, c.Name, blob.MaxStoredValues)
	}
	return nil
}

func (l List) checkWeights(c fts.Column) error {
	var sum uint64
	for _, weight := range l.Weights {
		sum += uint64(weight)
	}
	switch {
	case len(l.Weights) == 0:
	case len(l.Weights) != len(l.Offsets)-1 || len(l.Tokens) > 0:
		return fmt.Errorf("%w: the list for column %q does not have a value for each of its %d weights", fts.ErrBatch, c.Name, len(l.Weights))
	case c.Analyzer != analysis.Whitespace():
		return fmt.Errorf("%w: column %q has the analyzer %s, and weights need analysis.Whitespace", blob.ErrSchema, c.Name, c.Analyzer.Name())
	case c.Positions || c.Stored:
		return fmt.Errorf("%w: column %q keeps positions or text, and weights have neither", blob.ErrSchema, c.Name)
	case sum > math.MaxUint32:
		return fmt.Errorf("%w: the document's weights in column %q add up to %d, and the limit is %d", blob.ErrLimit, c.Name, sum, uint32(math.MaxUint32))
	}
	return nil
}

func (l List) textBytes() int64 {
	bytes := int64(len(l.Data))
	for _, token := range l.Tokens {
		bytes += int64(len(token.Text))
	}
	return bytes
}

func checkSize(bytes int64, c fts.Column) error {
	if bytes > fts.MaxCellBytes {
		return fmt.Errorf("%w: the document has %d bytes in column %q, and the limit is %d", blob.ErrLimit, bytes, c.Name, fts.MaxCellBytes)
	}
	return nil
}

func (l List) addTo(builder *fts.Builder, doc uint32) error {
	if len(l.Tokens) > 0 {
		return builder.AddTokens(l.Column, doc, l.Tokens)
	}
	values := int32(max(len(l.Offsets)-1, 0))
	return builder.AddBatch(l.Column, doc, fts.Batch{Data: l.Data, Offsets: l.Offsets, Lists: []int32{0, values}, Weights: l.Weights})
}
