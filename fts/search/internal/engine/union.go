package engine

import (
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/posting"
)

// union is the postings of all the terms of a set, as if they were one term.
// It is a table of frequencies by document, so its size does not depend on the
// number of terms.
type union struct {
	pages   []*unionPage // nil where no document matches
	docFreq uint32
}

const pageDocs = posting.BlockSize

type unionPage [pageDocs]uint16

func (u *union) add(docs, freqs []uint32) {
	for i, doc := range docs {
		u.addPosting(doc, freqs[i])
	}
}

func (u *union) addPosting(doc, freq uint32) {
	number := int(doc / pageDocs)
	if number >= len(u.pages) {
		u.pages = append(u.pages, make([]*unionPage, number+1-len(u.pages))...)
	}
	if u.pages[number] == nil {
		u.pages[number] = new(unionPage)
	}
	sum := &u.pages[number][doc%pageDocs]
	if *sum == 0 {
		u.docFreq++
	}
	*sum = uint16(min(uint64(*sum)+uint64(freq), math.MaxUint16))
}

// unionCursor reads a union as blob.Cursor reads a list, with a page for a block.
type unionCursor struct {
	*union
	docs, freqs [pageDocs]uint32
	at, count   int
}

func (c *unionCursor) Advance(target uint32) bool {
	for number := int(target / pageDocs); c.count == 0 || c.docs[c.count-1] < target; number++ {
		if number >= len(c.pages) {
			c.at = 0
			c.count = 1
			c.docs[0] = blob.NoDoc
		} else if c.pages[number] != nil {
			c.enter(number)
		}
	}
	skipped, _ := slices.BinarySearch(c.docs[c.at:c.count], target)
	c.at += skipped
	return c.docs[c.at] != blob.NoDoc
}

func (c *unionCursor) enter(number int) {
	c.at = 0
	c.count = 0
	for i, freq := range c.pages[number] {
		if freq > 0 {
			c.docs[c.count], c.freqs[c.count] = uint32(number)*pageDocs+uint32(i), uint32(freq)
			c.count++
		}
	}
}

func (c *unionCursor) BlockDocs() []uint32 { return c.docs[c.at:c.count] }

func (c *unionCursor) Block() (docs, freqs []uint32) {
	return c.docs[c.at:c.count], c.freqs[c.at:c.count]
}

func (c *unionCursor) MarkBlock(marks []uint64, first, target uint32) (next uint32) {
	if !c.Advance(target) {
		return blob.NoDoc
	}
	for _, doc := range c.BlockDocs() {
		if int((doc-first)/64) >= len(marks) {
			return doc
		}
		marks[(doc-first)/64] |= 1 << ((doc - first) % 64)
	}
	return c.docs[c.count-1] + 1
}

// A union knows no bounds: they would cost as much as the scoring that they save.

func (c *unionCursor) Bound(_, _ uint32, _ blob.Norm) float64 { return math.Inf(1) }

func (c *unionCursor) BlockBound(target uint32, _ blob.Norm) (last uint32, bound float64) {
	for number := int(target / pageDocs); number < len(c.pages); number++ {
		if page := c.pages[number]; page != nil {
			from := max(target, uint32(number)*pageDocs)
			if slices.Max(page[from%pageDocs:]) > 0 {
				return from | (pageDocs - 1), math.Inf(1)
			}
		}
	}
	return blob.NoDoc, 0
}
