//go:build !purego

package columnar

import "github.com/ftsblob/ftsblob/internal/cpu"

// strides does what line does, for many lines and a part of the next, if it can.
func (c *cutter) strides() bool {
	// The kernel copies whole strides, and looks one byte back for a CR. So it needs that
	// much of a gap behind it, which the line ends before it have left, and a stride ahead.
	gap := c.read - c.written
	if cpu.Best == cpu.Portable || gap <= strideBytes || len(c.text)-c.read < 2*strideBytes {
		return false
	}
	read, written, lines := cutAVX2(c.text, c.read, c.written, c.offsets[len(c.offsets):cap(c.offsets)])
	c.offsets = c.offsets[:len(c.offsets)+lines]
	c.read = read
	c.written = written
	if c.text[read-1] == '\r' { // it may be half a CRLF, which line must see whole
		c.read--
		c.written--
	}
	return true
}

//go:noescape
func cutAVX2(text []byte, from, to int, ends []int32) (read, written, lines int)
