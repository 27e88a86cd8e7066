package blob

import (
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

// listReader reads the lists of one format. Its blocks come in groups.
type listReader interface {
	// open starts on a list of two or more postings. It may instead decode a
	// short one into the cursor.
	open(t *Term, c *Cursor) (short bool, err error)
	// findGroup returns the first group that ends at or after target, or the
	// number of groups.
	findGroup(target uint32) (int, error)
	loadGroup(index int, dst *group) error
	// coarseBound bounds docs without loading a group, where that is close enough.
	coarseBound(docs docRange, n Norm) (bound float64, ok bool)
	blockBound(e *blockEntry, n Norm) float64
	// readDocs decodes into the cursor, and checks the documents against e.
	readDocs(e *blockEntry, c *Cursor) (withFreqs bool, err error)
	// readFreqs decodes the rest of the block that readDocs began.
	readFreqs(freqs *posting.Block) error
	describe(e *blockEntry, info *BlockInfo) error
}

// group is the decoded skips of up to groupBlocks blocks.
type group struct {
	index  int // -1 for none
	blocks []blockEntry
	skips  []byte
}

type blockEntry struct {
	span
	floor, last uint32 // the least that its first document can be, and its last
	count       int
	impacts     []byte // compact
	score       uint32 // infino
}

func blockCount(docFreq uint32) int {
	return int((int64(docFreq) + posting.BlockSize - 1) / posting.BlockSize)
}

func groupCount(docFreq uint32) int { return (blockCount(docFreq) + groupBlocks - 1) / groupBlocks }

// resize gives g the blocks of one group of a list, and returns their number.
func (g *group) resize(docFreq uint32, index int) int {
	postings := uint32(min(int64(docFreq)-int64(index)*groupPostings, groupPostings))
	count := blockCount(postings)
	g.blocks = slices.Grow(g.blocks[:0], count)[:count]
	for i := range g.blocks {
		g.blocks[i].count = min(int(postings)-i*posting.BlockSize, posting.BlockSize)
	}
	return count
}

// entry returns nil past the last block, and after an error.
func (c *Cursor) entry(block int) *blockEntry {
	if c.short || block >= blockCount(c.docFreq) {
		return nil
	}
	if g := c.group(block / groupBlocks); g != nil {
		return &g.blocks[block%groupBlocks]
	}
	return nil
}

func (c *Cursor) group(index int) *group {
	g := &c.groups[index%2]
	if g.index != index && c.err == nil {
		g.index = -1
		if err := c.list.loadGroup(index, g); err != nil {
			c.fail(err)
			return nil
		}
		g.index = index
	}
	if c.err != nil {
		return nil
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
	for i := c.lastFound; i < min(c.lastFound+2, len(g.blocks)); i++ {
		if e := &g.blocks[i]; target >= e.floor && target <= e.last {
			c.lastFound = i
			return g.index*groupBlocks + i
		}
	}
	i := 0
	for step := groupBlocks / 2; step > 0; step /= 2 {
		if i+step <= len(g.blocks) && g.blocks[i+step-1].last < target {
			i += step
		}
	}
	c.lastFound = i
	return g.index*groupBlocks + i
}

func (c *Cursor) findGroup(target uint32) *group {
	if c.short || c.err != nil {
		return nil
	}
	for i := range c.groups {
		if g := &c.groups[i]; g.index >= 0 && target <= g.blocks[len(g.blocks)-1].last && (g.index == 0 || target >= g.blocks[0].floor) {
			return g
		}
	}
	index, err := c.list.findGroup(target)
	if err != nil {
		c.fail(err)
	}
	if index >= groupCount(c.docFreq) {
		return nil
	}
	return c.group(index)
}
