package blob

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

// loadedGroup is one of the groups of skips that a cursor holds.
type loadedGroup struct {
	format.Group
	index int    // or noGroup
	last  uint32 // its last document
}

const noGroup = -1

// block returns nil past the last block, and after an error.
func (c *Cursor) block(number int) *format.Block {
	if c.short || number >= format.BlockCount(c.docFreq) {
		return nil
	}
	if g := c.group(number / format.GroupBlocks); g != nil {
		return &g.Blocks[number%format.GroupBlocks]
	}
	return nil
}

func (c *Cursor) group(index int) *loadedGroup {
	if c.err != nil {
		return nil
	}
	g := &c.groups[index%len(c.groups)]
	if g.index != index {
		g.index = noGroup
		if c.lastGroup == g {
			c.lastGroup = nil
		}
		if err := c.list.LoadGroup(index, &g.Group); err != nil {
			c.end(err)
			return nil
		}
		g.index = index
		g.last = g.Blocks[len(g.Blocks)-1].Last
	}
	return g
}

// findBlock returns the first block that ends at or after target, and its number. It returns
// nil if there is none, and after an error.
func (c *Cursor) findBlock(target uint32) (b *format.Block, number int) {
	g := c.lastGroup
	at := c.lastFound
	if g == nil || target < g.Blocks[at].Floor || target > g.last || c.err != nil {
		if g = c.findGroup(target); g == nil {
			return nil, 0
		}
		at = 0
	}
	// Most targets are in the block that was found last, or soon after.
	blocks := g.Blocks
	for blocks[at].Last < target {
		at++
	}
	c.lastGroup, c.lastFound = g, at
	return &blocks[at], g.index*format.GroupBlocks + at
}

func (c *Cursor) findGroup(target uint32) *loadedGroup {
	if c.short || c.err != nil {
		return nil
	}
	for i := range c.groups {
		if g := &c.groups[i]; g.covers(target) {
			return g
		}
	}
	index, err := c.list.FindGroup(target)
	if err != nil {
		c.end(err)
	}
	if index >= format.GroupCount(c.docFreq) {
		return nil
	}
	// A source that changes between two reads could name a group that ends too soon.
	if g := c.group(index); g != nil && g.last >= target {
		return g
	}
	return nil
}

// covers reports whether g is the first group that ends at or after target.
func (g *loadedGroup) covers(target uint32) bool {
	if g.index == noGroup || target > g.last {
		return false
	}
	return g.index == 0 || target >= g.Blocks[0].Floor
}

// Norm weighs a document by its length, as Base + Slope x length. Neither may be
// negative, nor both zero. For BM25 they are 1 - b and b / average length, and a
// score grows with the Density alone. Its fields and its method are:
//
//	Base, Slope float64
//	// Density returns freq over the weight of a document of the given length.
//	// It is the same on every CPU.
//	func (n Norm) Density(freq, length uint32) float64
type Norm = format.Norm

// Bound returns a Density that no posting from document first to last exceeds:
// zero if there is surely none, and +Inf if nothing is known. It reads skip data
// only, and does not move the cursor.
func (c *Cursor) Bound(first, last uint32, n Norm) (bound float64) {
	if c.short || c.err != nil {
		return c.shortBound(first, last, n)
	}
	if bound, ok := c.list.CoarseBound(format.DocRange{First: first, Last: last}, n); ok {
		return bound
	}
	for b, number := c.findBlock(first); b != nil && b.Floor <= last; b = c.block(number) {
		bound = max(bound, c.boundOf(b, n))
		if b.Last >= last {
			break
		}
		number++
	}
	return bound
}

// boundOf remembers a block's bound, since a search asks about most more than once.
func (c *Cursor) boundOf(b *format.Block, n Norm) float64 {
	if b.BoundFor != n {
		b.Bound, b.BoundFor = c.list.BlockBound(b, n), n
	}
	return b.Bound
}

// BlockBound finds the block that Advance(target) would decode, and returns its
// last document and its Bound; NoDoc and zero if there is none. It does not move
// the cursor.
func (c *Cursor) BlockBound(target uint32, n Norm) (last uint32, bound float64) {
	if c.short && c.docFreq > 0 && c.err == nil && c.docs[c.docFreq-1] >= target {
		return c.docs[c.docFreq-1], c.shortBound(target, NoDoc, n)
	}
	if b, _ := c.findBlock(target); b != nil {
		return b.Last, c.boundOf(b, n)
	}
	return NoDoc, 0
}

// shortBound stands in for the bound that a short list does not store. No
// document is shorter than the frequency of one of its terms, unless lengths were given.
func (c *Cursor) shortBound(first, last uint32, n Norm) float64 {
	if !c.hasFreqs {
		c.loadFreqs()
	}
	if c.err != nil {
		return 0
	}
	var most uint32
	at, _ := slices.BinarySearch(c.docs[:c.docFreq], first)
	for ; at < int(c.docFreq) && c.docs[at] <= last; at++ {
		most = max(most, c.freqs[at])
	}
	if most == 0 {
		return 0
	}
	const roundingSlack = 1 + 1e-12
	shortest := most
	if c.column.info.GivenLengths {
		shortest = 1
	}
	return n.Density(most, shortest) * roundingSlack
}
