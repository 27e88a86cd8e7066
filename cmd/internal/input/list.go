package input

import (
	"encoding/binary"
	"slices"

	"github.com/ftsblob/ftsblob/cmd/internal/input/markup"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/fts"
)

// List is a cell of several values. None of them is empty, unless text is stored.
type List struct {
	Column int
	// Values is one document, as [fts.Builder.AddBatch] takes it.
	Values fts.Batch
}

// TakeLists moves the cells that have several values out of Cells, where they
// become nil, and returns them and any weights in the order of their columns. They
// are valid as long as the record. The values are parted in place, so that a long
// cell is not held twice: whoever needs the joined text must read it first.
func (r *Record) TakeLists() []List {
	if !r.anyJoined && r.weights == nil {
		return nil
	}
	r.lists = r.lists[:0]
	for column := range r.joined {
		if cell := &r.joined[column]; cell.values > 1 {
			r.lists = append(r.lists, List{column, cell.part()})
			r.Cells[column] = nil
		}
	}
	if list, ok := r.Weights(); ok {
		r.lists = append(r.lists, list)
		slices.SortFunc(r.lists, func(a, b List) int { return a.Column - b.Column })
	}
	return r.lists
}

// joinedCell holds copies of the values of one cell.
type joinedCell struct {
	text    stream.Buffer // the values, with a space between them
	lengths stream.Buffer // a varint for each: a list may have millions of short ones
	values  int

	offsets  []int32
	document [2]int32
}

func (c *joinedCell) reset() {
	const mostOffsetsKept = 1 << 16
	c.text.Reset()
	c.lengths.Reset()
	c.values = 0
	if cap(c.offsets) > mostOffsetsKept {
		c.offsets = nil
	}
}

func (c *joinedCell) add(value []byte) error {
	if err := c.text.Grow(1 + len(value)); err != nil {
		return err
	}
	if c.values > 0 {
		c.text.B = append(c.text.B, ' ')
	}
	c.text.B = append(c.text.B, value...)
	return c.count(len(value))
}

// addStripped adds the text in the markup of a value, if there is any or keepEmpty is set.
func (c *joinedCell) addStripped(value []byte, keepEmpty bool) error {
	before := len(c.text.B)
	// Untouched memory costs nothing, and growing later would copy.
	if err := c.text.Grow(1 + len(value)); err != nil {
		return err
	}
	if c.values > 0 {
		c.text.B = append(c.text.B, ' ')
	}
	start := len(c.text.B)
	if err := markup.AppendText(&c.text, value); err != nil {
		return err
	}
	if len(c.text.B) == start && !keepEmpty {
		c.text.B = c.text.B[:before]
		return nil
	}
	return c.count(len(c.text.B) - start)
}

// count notes the length of the value that now ends the text.
func (c *joinedCell) count(length int) error {
	if err := c.lengths.Grow(binary.MaxVarintLen64); err != nil {
		return err
	}
	c.lengths.B = binary.AppendUvarint(c.lengths.B, uint64(length))
	c.values++
	return nil
}

// all yields the values.
func (c *joinedCell) all(yield func([]byte) bool) {
	start := 0
	for lengths := c.lengths.B; len(lengths) > 0; {
		length, size := binary.Uvarint(lengths)
		lengths = lengths[size:]
		end := start + int(length)
		if !yield(c.text.B[start:end]) {
			return
		}
		start = end + 1
	}
}

// part takes the spaces out from between the values, and leaves the cell empty.
func (c *joinedCell) part() fts.Batch {
	c.offsets = append(slices.Grow(c.offsets[:0], c.values+1), 0)
	data := c.text.B[:0]
	for value := range c.all {
		data = append(data, value...)
		c.offsets = append(c.offsets, int32(len(data)))
	}
	c.document[1] = int32(c.values)
	c.values = 0
	return fts.Batch{Data: data, Offsets: c.offsets, Lists: c.document[:]}
}
