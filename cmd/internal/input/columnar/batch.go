// Package columnar lays records out by column, as the builder takes them.
//
// A [Batch] is filled a record at a time, or by [Batch.CutLines], which makes one
// column of plain lines where they lie.
package columnar

import (
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/mem"
)

// OffsetBytes is what a cell takes besides its text, at the least.
const OffsetBytes = 4

// Batch is some records in a row. The zero value is empty.
type Batch struct {
	Records int
	// IDs has one value for each record, or none at all.
	IDs Column
	// Columns each have a cell for every record.
	Columns []Column
}

// Reset empties the batch, gives it so many columns, and keeps its memory.
func (b *Batch) Reset(columns int) {
	b.Records = 0
	b.IDs.reset()
	if len(b.Columns) != columns {
		b.Columns = make([]Column, columns)
	}
	for i := range b.Columns {
		b.Columns[i].reset()
	}
}

// Held returns the memory that the batch has allocated.
func (b *Batch) Held() int {
	total := b.IDs.held() + mem.Bytes(b.Columns)
	for i := range b.Columns {
		total += b.Columns[i].held()
	}
	return total
}

// Column is the cells of one field.
type Column struct {
	data    []byte
	offsets []int32
	lists   []int32  // empty while each cell has one value
	weights []uint32 // of each value, or empty
	inPlace []byte   // the data, if it is not the column's own
}

func (c *Column) reset() {
	*c = Column{data: c.data[:0], offsets: append(c.offsets[:0], 0), lists: c.lists[:0], weights: c.weights[:0]}
}

func (c *Column) held() int {
	return cap(c.data) + OffsetBytes*(cap(c.offsets)+cap(c.lists)) + mem.Bytes(c.weights)
}

// Values returns the cells. They are valid until the batch is reset.
func (c *Column) Values() fts.Batch {
	values := fts.Batch{Data: c.data, Offsets: c.offsets, Lists: c.lists, Weights: c.weights}
	if c.inPlace != nil {
		values.Data = c.inPlace
	}
	return values
}

// Add copies a cell of one value.
func (c *Column) Add(value []byte) {
	c.addValue(value)
	if len(c.lists) > 0 {
		c.endList()
	}
}

// AddAbsent adds a cell of no value, which only stored text tells from an empty one.
func (c *Column) AddAbsent() { c.AddList(fts.Batch{}) }

// AddList copies a cell of all the values in list. Either all of a column's values have weights, or none.
func (c *Column) AddList(list fts.Batch) {
	if len(c.lists) == 0 {
		for value := range c.offsets {
			c.lists = append(c.lists, int32(value))
		}
	}
	if len(list.Offsets) > 0 {
		start, end := list.Offsets[0], list.Offsets[len(list.Offsets)-1]
		shift := int32(len(c.data)) - start
		c.data = append(c.data, list.Data[start:end]...)
		for _, offset := range list.Offsets[1:] {
			c.offsets = append(c.offsets, offset+shift)
		}
	}
	c.weights = append(c.weights, list.Weights...)
	c.endList()
}

func (c *Column) addValue(value []byte) {
	c.data = append(c.data, value...)
	c.offsets = append(c.offsets, int32(len(c.data)))
}

func (c *Column) endList() { c.lists = append(c.lists, int32(len(c.offsets)-1)) }
