package blob

import (
	"math"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

// loadedGroup is one of the groups of skips that a cursor holds.
type loadedGroup struct {
	format.Group
	index int // or noGroup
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
		if err := c.list.LoadGroup(index, &g.Group); err != nil {
			c.end(err)
			return nil
		}
		g.index = index
	}
	return g
}

// findBlock returns the first block that ends at or after target, or a number
// past the last.
func (c *Cursor) findBlock(target uint32) int {
	g := c.findGroup(target)
	if g == nil {
		return math.MaxInt
	}
	// Most targets are in the block that was found last, or in the next.
	for i := c.lastFound; i < min(c.lastFound+2, len(g.Blocks)); i++ {
		if b := &g.Blocks[i]; target >= b.Floor && target <= b.Last {
			c.lastFound = i
			return g.index*format.GroupBlocks + i
		}
	}
	i := 0
	for step := format.GroupBlocks / 2; step > 0; step /= 2 {
		if i+step <= len(g.Blocks) && g.Blocks[i+step-1].Last < target {
			i += step
		}
	}
	c.lastFound = i
	return g.index*format.GroupBlocks + i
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
	return c.group(index)
}

// covers reports whether g is the first group that ends at or after target.
func (g *loadedGroup) covers(target uint32) bool {
	if g.index == noGroup || target > g.Blocks[len(g.Blocks)-1].Last {
		return false
	}
	return g.index == 0 || target >= g.Blocks[0].Floor
}
