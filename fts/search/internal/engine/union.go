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
	// Pages are allocated several at a time. Of so many in all, these are not yet used.
	allocated int
	spare     []unionPage
}

const pageDocs = posting.BlockSize

type unionPage [pageDocs]uint16

func (u *union) add(docs, freqs []uint32) {
	if len(docs) == 0 {
		return
	}
	if needed := int(docs[len(docs)-1]/pageDocs) + 1; needed > len(u.pages) {
		u.pages = resized(u.pages, needed)
	}
	var added uint32
	for i, doc := range docs {
		page := &u.pages[doc/pageDocs]
		if *page == nil {
			*page = u.newPage()
		}
		sum := &(*page)[doc%pageDocs]
		added += (uint32(*sum) - 1) >> 31 // 1 for a new document, without a branch
		*sum = uint16(min(uint64(*sum)+uint64(max(freqs[i], 1)), math.MaxUint16))
	}
	u.docFreq += added
}

func (u *union) newPage() *unionPage {
	if len(u.spare) == 0 {
		const mostAtOnce = 64
		u.spare = make([]unionPage, min(u.allocated+1, mostAtOnce))
		u.allocated += len(u.spare)
	}
	page := &u.spare[0]
	u.spare = u.spare[1:]
	return page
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
	var count uint
	for i, freq := range c.pages[number] {
		// A branch here would be mispredicted, so store first and count after.
		c.docs[count%pageDocs], c.freqs[count%pageDocs] = uint32(number)*pageDocs+uint32(i), uint32(freq)
		count += uint(-int64(freq) >> 63 & 1)
	}
	c.at = 0
	c.count = int(count)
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
			if slices.ContainsFunc(page[from%pageDocs:], func(freq uint16) bool { return freq > 0 }) {
				return from | (pageDocs - 1), math.Inf(1)
			}
		}
	}
	return blob.NoDoc, 0
}
