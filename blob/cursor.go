package blob

import (
	"fmt"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/bitset"
	"github.com/ftsblob/ftsblob/internal/bulk"
	"github.com/ftsblob/ftsblob/posting"
)

// NoDoc is where a cursor stands after its last posting. No document has it.
const NoDoc = math.MaxUint32

// Cursor steps forward through a term's postings. It is not safe for concurrent
// use. An error ends it, so check Err when Next or Advance returns false.
type Cursor struct {
	column  *Column
	pass    paged.Pass
	list    format.List
	current *format.Term
	term    format.Term // Reset's copy, which would otherwise be allocated
	docFreq uint32
	short   bool // the list has no skips, and is one block
	// Two groups, so that looking ahead for bounds does not evict the one being read.
	groups [2]loadedGroup
	// The block that was found last is at this place in this group, unless that is nil.
	lastGroup *loadedGroup
	lastFound int

	// The block that is decoded has count postings. The cursor is at one of them, or
	// at -1 before the first.
	docs, freqs posting.Block
	at, count   int
	doc         uint32
	nextBlock   int
	hasFreqs    bool
	err         error

	positions *positionCursor // nil until some are asked for
}

// Reset moves the cursor before the first posting of t, another term of its
// column, and reuses its memory.
func (c *Cursor) Reset(t Term) {
	if t.column != c.column.columnMemory && t.DocFreq > 0 {
		c.end(fmt.Errorf("the term %q did not come from column %q of this reader", t.Text, c.column.info.Name))
		return
	}
	c.term = format.Term{DocFreq: t.DocFreq, Ref: t.ref}
	c.reset(&c.term)
}

func (c *Cursor) reset(t *format.Term) {
	c.current = t
	c.docFreq = t.DocFreq
	c.at = -1
	c.count = 0
	c.doc = 0
	c.nextBlock = 0
	c.err = nil
	c.lastGroup = nil
	for i := range c.groups {
		c.groups[i].index = noGroup
	}
	if c.positions != nil {
		c.positions.block = noBlock
	}
	if err := c.open(t); err != nil {
		c.end(err)
		return
	}
	if c.short {
		c.count = int(t.DocFreq)
	}
	c.hasFreqs = t.DocFreq <= 1
}

func (c *Cursor) open(t *format.Term) (err error) {
	c.short = true
	if err := c.column.checkOpen(); err != nil {
		return err
	}
	if t.DocFreq > 1 {
		c.short, err = c.list.Open(t, &c.docs)
		return err
	}
	c.docs[0] = t.Ref.FirstDoc
	c.freqs[0] = t.Ref.FirstFreq
	return nil
}

// Next moves to the next posting, and reports whether there is one.
func (c *Cursor) Next() bool {
	c.at++
	if c.at < c.count {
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
	return c.enter(c.block(c.nextBlock), c.nextBlock)
}

// Advance moves to the first posting at or after target, unless it is there
// already, and reports whether there is one. It decodes no block on the way.
func (c *Cursor) Advance(target uint32) bool {
	if c.at >= 0 && c.doc >= target {
		return c.doc != NoDoc
	}
	if (c.count == 0 || c.docs[c.count-1] < target) && !c.enter(c.findBlock(target)) {
		return false
	}
	if c.at < 0 || c.doc < target {
		c.at = firstAtLeast(&c.docs, c.count, target)
		c.doc = c.docs[c.at]
	}
	return true
}

// firstAtLeast takes a block whose last document is not below target. It is a binary search
// that compiles to no branches, which would be mispredicted.
func firstAtLeast(docs *posting.Block, count int, target uint32) (at int) {
	for step := posting.BlockSize / 2; step > 0; step /= 2 {
		doc := docs[uint(min(at+step, count)-1)%posting.BlockSize]
		at += step & int((int64(doc)-int64(target))>>63)
	}
	return at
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

// BlockDocs returns the documents of Block, and decodes no frequencies.
func (c *Cursor) BlockDocs() []uint32 { return c.docs[min(max(c.at, 0), c.count):c.count] }

func init() { bulk.MarkBlock = (*Cursor).markBlock }

// markBlock is for counting. It takes the documents from target on that one block has, as far
// as marks reaches, and sets bit doc-first for each. It may also mark earlier ones of that block.
// Target must have a bit in marks. It returns where to go on, or NoDoc.
//
// A block that is stored as a bit set is not decoded, so the cursor may then be on no
// posting, until the next Advance.
func (c *Cursor) markBlock(marks []uint64, first, target uint32) (next uint32) {
	last := uint32(min(uint64(first)+64*uint64(len(marks))-1, NoDoc-1))
	if c.count == 0 || c.docs[c.count-1] < target {
		b, number := c.findBlock(target)
		if b != nil && number >= c.nextBlock && b.Floor >= first && b.Last <= last {
			c.at, c.count, c.nextBlock = -1, 0, number
			isDone, err := c.list.MarkDocs(b, marks, first)
			if err != nil {
				c.end(err)
				return NoDoc
			}
			if isDone {
				return b.Last + 1
			}
		}
	}
	if !c.Advance(target) {
		return NoDoc
	}
	docs := c.BlockDocs()
	next = docs[len(docs)-1] + 1
	if next-1 > last {
		n, _ := slices.BinarySearch(docs, last+1)
		docs, next = docs[:n], docs[n]
	}
	bitset.Mark(marks, first, docs)
	return next
}

// Err returns the error that ended the cursor.
func (c *Cursor) Err() error { return c.err }

func (c *Cursor) loadFreqs() {
	c.hasFreqs = true
	// Bounds need those of a short list even after its end.
	if c.err != nil || c.count == 0 && !c.short {
		return
	}
	if err := c.list.ReadFreqs(&c.freqs); err != nil {
		c.end(err)
	}
}

// enter decodes a block, and moves to its first posting. It ends the cursor if b is nil.
func (c *Cursor) enter(b *format.Block, number int) bool {
	if b == nil || number < c.nextBlock {
		c.end(c.err)
		return false
	}
	c.hasFreqs = false
	if err := c.list.ReadDocs(b, &c.docs); err != nil {
		c.end(err)
		return false
	}
	c.at = 0
	c.count = b.Count
	c.doc = c.docs[0]
	c.nextBlock = number + 1
	return true
}

// end moves the cursor past its last posting, with or without an error.
func (c *Cursor) end(err error) {
	c.at = 0
	c.count = 0
	c.doc = NoDoc
	c.nextBlock = math.MaxInt
	c.err = err
}
