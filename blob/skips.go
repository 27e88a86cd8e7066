package blob

import "github.com/ftsblob/ftsblob/blob/internal/format"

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
