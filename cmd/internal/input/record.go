package input

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input/columnar"
	"github.com/ftsblob/ftsblob/cmd/internal/input/markup"
	"github.com/ftsblob/ftsblob/cmd/internal/input/weights"
)

// Record is one document.
type Record struct {
	// ID is not empty if the Reader has ids.
	ID []byte
	// Cells[i] is the text of column i. Cells missing at the end are empty. Several
	// values are joined with a space, until TakeLists parts them. Where text is stored,
	// only a cell that has no value is nil.
	Cells [][]byte

	joined    []joinedCell // by column
	anyJoined bool
	lists     []List

	// weights is nil without Options.Weights. The parser resets it.
	weights       *weights.Cell
	weightsColumn int
}

// Weights returns the terms and weights of the field of Options.Weights, which are not
// among Cells. TakeLists gives them too.
func (r *Record) Weights() (list List, ok bool) {
	if r.weights == nil {
		return List{}, false
	}
	return List{r.weightsColumn, r.weights.Batch()}, true
}

// recordBuilder puts a Record together. A cell with one value points at that
// value; only several values of one column are copied, to be joined.
type recordBuilder struct {
	Record
	keepEmpty bool
	spare     joinedCell // where a cell is rewritten
	ids       int
	err       error
}

// prepare comes before the first record.
func (b *recordBuilder) prepare(o Options, s *schema) {
	b.keepEmpty = o.storesAny()
	if o.Weights != "" {
		b.weights = new(weights.Cell)
		b.weightsColumn = slices.Index(s.columns, o.Weights)
	}
}

// reset starts a record with the given number of empty cells.
func (b *recordBuilder) reset(columns int) {
	if b.anyJoined {
		for i := range b.joined {
			b.joined[i].reset()
		}
	}
	clear(b.Cells)
	b.Cells = b.Cells[:min(columns, len(b.Cells))]
	b.widen(columns)
	b.ID = nil
	b.ids = 0
	b.anyJoined = false
	b.err = nil
}

func (b *recordBuilder) widen(columns int) {
	for len(b.Cells) < columns {
		b.Cells = append(b.Cells, nil)
	}
}

// add gives a value of f to its columns and to the id. The text must stay valid
// as long as the record.
func (b *recordBuilder) add(f *field, text []byte) {
	b.addID(f, text)
	b.addToColumns(f, text)
}

// addEmpty gives an empty value of f to its columns, and not to the id.
func (b *recordBuilder) addEmpty(f *field) { b.addToColumns(f, []byte{}) }

func (b *recordBuilder) addToColumns(f *field, text []byte) {
	for _, column := range f.columns {
		b.widen(column + 1)
		if b.isValue(b.Cells[column]) {
			b.join(column, text)
		} else {
			b.Cells[column] = text
		}
	}
}

func (b *recordBuilder) isValue(text []byte) bool { return len(text) > 0 || b.keepEmpty && text != nil }

// addCopy is add for text that the caller will overwrite.
func (b *recordBuilder) addCopy(f *field, text []byte) {
	if f.isID {
		b.addID(f, append(f.idCopy[:0], text...))
		f.idCopy = b.ID
	}
	for _, column := range f.columns {
		b.widen(column + 1)
		b.join(column, text)
	}
}

func (b *recordBuilder) addID(f *field, text []byte) {
	if f.isID {
		b.ID = text
		b.ids++
	}
}

// join appends a space and text to a cell, which moves to the column's buffer.
func (b *recordBuilder) join(column int, text []byte) {
	if !b.isValue(text) || b.err != nil {
		return
	}
	cell := b.joinedCell(column)
	if first := b.Cells[column]; cell.values == 0 && b.isValue(first) {
		b.err = cell.add(first)
	}
	if b.err == nil {
		b.err = cell.add(text)
	}
	b.Cells[column] = cell.text.B
}

// has reports whether the record has a value of f.
func (b *recordBuilder) has(f *field) bool {
	if f.isID {
		return len(b.ID) > 0
	}
	return slices.ContainsFunc(f.columns, func(column int) bool { return column < len(b.Cells) && len(b.Cells[column]) > 0 })
}

// stripHTML replaces each value by the text in its markup.
func (b *recordBuilder) stripHTML() error {
	for column, text := range b.Cells {
		if !markup.MayHave(text) {
			continue
		}
		cell := b.joinedCell(column)
		values := cell.all
		if cell.values < 2 {
			values = slices.Values([][]byte{text})
		}
		for value := range values {
			if err := b.spare.addStripped(value, b.keepEmpty); err != nil {
				return err
			}
		}
		*cell, b.spare = b.spare, *cell
		b.spare.reset()
		b.Cells[column] = cell.text.B
	}
	return nil
}

func (b *recordBuilder) joinedCell(column int) *joinedCell {
	for len(b.joined) <= column {
		b.joined = append(b.joined, joinedCell{})
	}
	b.anyJoined = true
	return &b.joined[column]
}

func (b *recordBuilder) textBytes() (total int64) {
	for _, cell := range b.Cells {
		total += int64(len(cell))
	}
	if b.weights != nil {
		total += int64(b.weights.TextBytes())
	}
	return total
}

// copyTo adds the record to a batch, and takes its lists.
func (b *recordBuilder) copyTo(batch *columnar.Batch) {
	if len(b.ID) > 0 {
		batch.IDs.Add(b.ID)
	}
	lists := b.TakeLists()
	for i := range batch.Columns {
		column := &batch.Columns[i]
		switch {
		case len(lists) > 0 && lists[0].Column == i:
			column.AddList(lists[0].Values)
			lists = lists[1:]
		case i < len(b.Cells) && b.Cells[i] != nil:
			column.Add(b.Cells[i])
		case b.keepEmpty:
			column.AddAbsent()
		default:
			column.Add(nil)
		}
	}
	batch.Records++
}

var errNoID = errors.New("the record has no id")

// checkRecord reports what is wrong with the record that a parser has put together.
func (r *Reader) checkRecord() error {
	if len(r.partitions) > 0 {
		r.addPartitions()
	}
	if r.record.weights != nil && r.record.err == nil {
		r.record.err = r.checkWeights()
	}
	switch {
	case r.record.err != nil:
		return r.record.err
	case !r.hasIDs:
		return nil
	case r.record.ids > 1:
		return badRecord{fmt.Errorf("the id field %q has %d values", r.options.ID, r.record.ids)}
	case len(r.record.ID) > 0:
		return r.checkIDLength()
	case !r.schema.found[r.options.ID]:
		return badRecord{fmt.Errorf("%w: --id names %q, and the fields are %s", errNoID, r.options.ID, quoteNames(r.schema.fieldNames()))}
	}
	return badRecord{fmt.Errorf("%w: %q is missing or empty", errNoID, r.options.ID)}
}

func (r *Reader) checkWeights() error {
	switch flaw := r.record.weights.Flaw(); {
	case flaw != nil && len(r.record.ID) > 0: // an array may have all its records on one line
		return badRecord{fmt.Errorf("in the record %.80q, %w", r.record.ID, flaw)}
	case flaw != nil:
		return badRecord{flaw}
	case r.toldOfSpace:
		return nil
	}
	if term := r.record.weights.SpacedTerm(); term != nil && r.learn() == nil {
		r.toldOfSpace = true
		r.warn(spacedTerm, r.at, "terms with a space, such as %.80q, are indexed whole, and a query is split at white space", term)
	}
	return nil
}

func (r *Reader) checkIDLength() error {
	if length := len(r.record.ID); length > blob.MaxIDBytes && !r.options.UnusedIDs {
		return badRecord{fmt.Errorf("%w: the id has %d bytes, and the limit is %d", blob.ErrLimit, length, blob.MaxIDBytes)}
	}
	return nil
}
