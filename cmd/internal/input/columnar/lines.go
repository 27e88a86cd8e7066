package columnar

import (
	"bytes"
	"slices"
)

// CutLines makes the batch one column, with a cell for each line of text, which ends in
// LF. The column is text itself, with the LFs and CRLFs taken out. It calls reserve
// before it holds more memory, and gives up if that refuses.
func (b *Batch) CutLines(text []byte, reserve func(bytes int) bool) bool {
	b.Reset(1)
	c := &b.Columns[0]
	cut := cutter{text: text, offsets: c.offsets}
	for cut.read < len(text) {
		if cap(cut.offsets)-len(cut.offsets) < strideBytes {
			more := max(cap(cut.offsets)/2, 16*strideBytes)
			if !reserve(OffsetBytes * (len(cut.offsets) + more)) {
				return false
			}
			cut.offsets = slices.Grow(cut.offsets, more)
		}
		if !cut.strides() {
			cut.line()
		}
	}
	c.inPlace = text[:cut.written]
	c.offsets = cut.offsets
	b.Records = len(c.offsets) - 1
	return true
}

// strideBytes is what a kernel takes in one step, and so the most lines that it finds in one.
const strideBytes = 64

// cutter moves the lines of text towards its start.
type cutter struct {
	text          []byte
	offsets       []int32
	read, written int
}

// line takes the next one.
func (c *cutter) line() {
	rest := c.text[c.read:]
	length := bytes.IndexByte(rest, '\n')
	c.read += length + 1
	if length > 0 && rest[length-1] == '\r' {
		length--
	}
	c.written += copy(c.text[c.written:], rest[:length])
	c.offsets = append(c.offsets, int32(c.written))
}

// Longest returns the length of the longest value.
func (c *Column) Longest() (length int) {
	for i := 1; i < len(c.offsets); i++ {
		length = max(length, int(c.offsets[i]-c.offsets[i-1]))
	}
	return length
}

// Bytes returns the length of all values.
func (c *Column) Bytes() int { return len(c.data) + len(c.inPlace) }
