package blob

import (
	"cmp"
	"fmt"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

// Limits of one stored cell.
const (
	// MaxStoredBytes, 1 GiB, is the most text, over all its values.
	MaxStoredBytes = format.MaxStoredBytes
	// MaxStoredValues, 2^24, is the most values.
	MaxStoredValues = format.MaxStoredValues
)

// StoredPiece is a stored value, or a part of one, so that a value of any size can
// pass through little memory. Its fields are:
//
//	Doc       uint32
//	Text      []byte // valid only during the call that it is given to
//	Continues bool   // set if it is more of the value before, and not a new one
type StoredPiece = format.StoredPiece

// StoredStats are the totals of a column's stored text. Its fields are:
//
//	Cells  uint32 // documents that have a value, even an empty one
//	Values int64
//	Bytes  int64 // of all values, before compression
type StoredStats = format.StoredStats

// Stored returns the values of a document's cell, byte for byte as they were added.
// They are the caller's. An absent cell has none, and an empty text is one empty value.
// For a column that is not stored, the error is an ErrNotStored.
func (c *Column) Stored(doc uint32) ([][]byte, error) {
	if err := cmp.Or(c.reader.checkDoc(doc), c.checkStored()); err != nil || c.text == nil {
		return nil, err
	}
	return c.text.Cell(doc)
}

// EachStored calls use with all stored text of the column, in order, until it returns an
// error. It must not change the text. A piece has at most 64 KiB, and may end inside
// a character.
func (c *Column) EachStored(use func(StoredPiece) error) error {
	if err := cmp.Or(c.checkOpen(), c.checkStored()); err != nil || c.text == nil {
		return err
	}
	return c.text.Each(use)
}

// StoredStats returns the totals of the stored text. They are zero if there is none.
func (c *Column) StoredStats() StoredStats {
	if c.text == nil {
		return StoredStats{}
	}
	return c.text.Stats()
}

func (c *Column) checkStored() error {
	if !c.info.Stored {
		return fmt.Errorf("column %q: %w", c.info.Name, ErrNotStored)
	}
	return nil
}

// writeStored writes the text of all stored columns, in so much memory.
func (w *writer) writeStored(threads int, memory int64) error {
	for _, column := range w.contents.StreamOrder() {
		if column == IDColumn || !w.contents.Columns[column].Stored {
			continue
		}
		if w.contents.Stored == nil {
			return fmt.Errorf("%w: column %q is stored, and Contents.Stored is nil", ErrSchema, w.contents.Columns[column].Name)
		}
		encoder := w.encoder.(format.StoringEncoder) // or the schema would have been refused
		if err := encoder.WriteStored(column, w.checkedStored(column), threads, memory); err != nil {
			return err
		}
	}
	return nil
}

// checkedStored holds Contents.Stored to its rules. An error of yield counts even if the
// source passes over it.
func (w *writer) checkedStored(column int) format.StoredSource {
	return func(yield func(StoredPiece) error) error {
		var failure error
		last := int64(-1)
		err := w.contents.Stored(column, func(p StoredPiece) error {
			if failure == nil {
				failure = w.checkPiece(column, p, last)
			}
			if failure == nil {
				failure = yield(p)
			}
			last = int64(p.Doc)
			return failure
		})
		return cmp.Or(failure, err)
	}
}

func (w *writer) checkPiece(column int, p StoredPiece, lastDoc int64) error {
	var flaw string
	switch doc := int64(p.Doc); {
	case p.Doc >= w.contents.Documents:
		flaw = "is past the last document"
	case doc < lastDoc:
		flaw = "is out of order"
	case doc > lastDoc && p.Continues:
		flaw = "continues no value"
	default:
		return w.ctx.Err()
	}
	return fmt.Errorf("%w: the stored text of document %d in column %q %s", ErrStream, p.Doc, w.contents.Columns[column].Name, flaw)
}

// eachStored is the Contents.Stored of a merge.
func (m *merger) eachStored(column int, yield func(StoredPiece) error) error {
	for i, in := range m.inputs {
		if i+1 < len(m.inputs) {
			format.Expect(m.columnOf(m.inputs[i+1].Reader, column).text)
		}
		var writing error
		err := m.columnOf(in.Reader, column).EachStored(func(p StoredPiece) error {
			var live bool
			if p.Doc, live = m.docs.Map(i, p.Doc); live {
				writing = yield(p)
			} else {
				writing = m.ctx.Err()
			}
			return writing
		})
		if err != nil {
			return cmp.Or(writing, fmt.Errorf("%s: %w", in.label(i), err))
		}
	}
	return nil
}
