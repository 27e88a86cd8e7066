package blob

import (
	"fmt"
	"math"

	"github.com/ftsblob/ftsblob/posting"
)

// NoDoc is where a cursor stands after its last posting. No document has it.
const NoDoc = math.MaxUint32

// Cursor steps forward through a term's postings. It is not safe for concurrent
// use. An error ends it, so check Err when Next or Advance returns false.
type Cursor struct {
	column  *Column
	list    listReader
	term    Term // Reset's copy, which would otherwise be allocated
	docFreq uint32
	short   bool // the list has no skips, and is all in docs and freqs
	// Two groups, so that looking ahead for bounds does not evict the one being read.
	groups    [2]group
	lastFound int // a block's place in its group, as a hint

	docs, freqs posting.Block
	at, count   int
	doc         uint32
	nextBlock   int
	hasFreqs    bool
	err         error
}

// Reset moves the cursor before the first posting of t, another term of its
// column, and reuses its memory.
func (c *Cursor) Reset(t Term) {
	if t.column != c.column && t.DocFreq > 0 {
		c.fail(fmt.Errorf("the term %q did not come from column %q of this reader", t.Text, c.column.info.Name))
		return
	}
	c.term = Term{DocFreq: t.DocFreq, ref: t.ref}
	c.reset(&c.term)
}

func (c *Cursor) reset(t *Term) {
	c.docFreq, c.short, c.at, c.count, c.doc, c.nextBlock = t.DocFreq, true, -1, 0, 0, 0
	c.groups[0].index, c.groups[1].index = -1, -1
	switch c.err = c.column.reader.checkOpen(); {
	case c.err != nil:
	case t.DocFreq > 1:
		c.short, c.err = c.list.open(t, c)
	default:
		c.docs[0], c.freqs[0] = t.ref.firstDoc, t.ref.firstFreq
	}
	if c.err != nil {
		c.fail(c.err)
	} else if c.short {
		c.count, c.hasFreqs = int(t.DocFreq), true
	}
}

// Next moves to the next posting, and reports whether there is one.
func (c *Cursor) Next() bool {
	if c.at++; c.at < c.count {
		c.doc = c.docs[c.at]
		return true
	}
	return c.NextBlock()
}

// NextBlock moves to the first posting after those that Block returns.
func (c *Cursor) NextBlock() bool {
	if c.at < 0 && c.count > 0 {
		return c.Next()
	}
	return c.enter(c.nextBlock)
}

// Advance moves to the first posting at or after target, unless it is there
// already, and reports whether there is one. It decodes no block on the way.
func (c *Cursor) Advance(target uint32) bool {
	if c.at >= 0 && c.doc >= target {
		return c.doc != NoDoc
	}
	for c.count == 0 || c.docs[c.count-1] < target {
		if !c.enter(max(c.findBlock(target), c.nextBlock)) {
			return false
		}
	}
	at := max(c.at, 0)
	for at+8 < c.count && c.docs[at+8] < target {
		at += 8
	}
	for c.docs[at] < target {
		at++
	}
	c.at, c.doc = at, c.docs[at]
	return true
}

// Doc returns the current document, or NoDoc at the end.
func (c *Cursor) Doc() uint32 { return c.doc }

// Freq returns how often the term is in the current document.
func (c *Cursor) Freq() uint32 {
	if !c.hasFreqs {
		c.loadFreqs()
	}
	return c.freqs[uint(c.at)%posting.BlockSize]
}

// Block returns the current posting and those after it that are already decoded.
// They are valid until the cursor moves, and must not be changed.
func (c *Cursor) Block() (docs, freqs []uint32) {
	if !c.hasFreqs {
		c.loadFreqs()
	}
	at := min(max(c.at, 0), c.count)
	return c.docs[at:c.count], c.freqs[at:c.count]
}

// Err returns the error that ended the cursor.
func (c *Cursor) Err() error { return c.err }

func (c *Cursor) loadFreqs() {
	if c.hasFreqs = true; c.count > 0 {
		if err := c.list.readFreqs(&c.freqs); err != nil {
			c.fail(err)
		}
	}
}

// enter decodes a block, and moves to its first posting.
func (c *Cursor) enter(block int) bool {
	e := c.entry(block)
	if e == nil {
		return c.fail(c.err)
	}
	var err error
	if c.hasFreqs, err = c.list.readDocs(e, c); err != nil {
		return c.fail(err)
	}
	c.at, c.count, c.doc, c.nextBlock = 0, e.count, c.docs[0], block+1
	return true
}

// fail ends the cursor, with or without an error.
func (c *Cursor) fail(err error) bool {
	c.at, c.count, c.doc, c.nextBlock, c.err = 0, 0, NoDoc, math.MaxInt, err
	return false
}
