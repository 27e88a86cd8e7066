package blob

import (
	"iter"
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

// Norm weighs a document by its length, as Base + Slope x length. Neither may be
// negative, nor both zero. For BM25 they are 1 - b and b / average length, and a
// score grows with the Density alone.
type Norm struct{ Base, Slope float64 }

// Density returns freq over the weight of a document of the given length. It is
// the same on every CPU.
func (n Norm) Density(freq, length uint32) float64 {
	return float64(freq) / (n.Base + float64(n.Slope*float64(length)))
}

// Bound returns a Density that no posting from document first to last exceeds:
// zero if there is surely none, and +Inf if nothing is known. It reads skip data
// only, and does not move the cursor.
func (c *Cursor) Bound(first, last uint32, n Norm) (bound float64) {
	if c.short {
		return c.shortBound(first, last, n)
	}
	if bound, ok := c.list.coarseBound(docRange{first, last}, n); ok {
		return bound
	}
	for block := c.findBlock(first); ; block++ {
		e := c.entry(block)
		if e == nil || e.floor > last {
			return bound
		}
		if bound = max(bound, c.list.blockBound(e, n)); e.last >= last {
			return bound
		}
	}
}

// BlockBound finds the block that Advance(target) would decode, and returns its
// last document and its Bound; NoDoc and zero if there is none. It does not move
// the cursor.
func (c *Cursor) BlockBound(target uint32, n Norm) (last uint32, bound float64) {
	if c.short && c.docFreq > 0 && c.err == nil && c.docs[c.docFreq-1] >= target {
		return c.docs[c.docFreq-1], c.shortBound(target, NoDoc, n)
	}
	if e := c.entry(c.findBlock(target)); e != nil {
		return e.last, c.list.blockBound(e, n)
	}
	return NoDoc, 0
}

// shortBound stands in for the bound that a short list does not store. No
// document is shorter than the frequency of one of its terms.
func (c *Cursor) shortBound(first, last uint32, n Norm) float64 {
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
	return n.Density(most, most) * roundingSlack
}

// BlockInfo describes how a block of postings is stored, for tools that show it.
type BlockInfo struct {
	Postings int
	LastDoc  uint32
	// Offset and Bytes locate the block in the file, not counting a page's
	// checksum inside it. Both are zero for a posting in the dictionary.
	Offset, Bytes int64
	// Coding names how documents and frequencies are coded, for people to read.
	Coding string
	// Impacts bound a block of a compact blob, and ScoreBound one of infino's.
	Impacts    []posting.Impact
	ScoreBound float64
}

// Blocks visits the blocks of t, a term of this column. An error ends the visit.
func (c *Column) Blocks(t Term) iter.Seq2[BlockInfo, error] {
	return func(yield func(BlockInfo, error) bool) {
		cursor := c.Postings(t)
		for cursor.NextBlock() {
			info, err := cursor.describeBlock(&t)
			if !yield(info, err) || err != nil {
				return
			}
		}
		if err := cursor.Err(); err != nil {
			yield(BlockInfo{}, err)
		}
	}
}

func (c *Cursor) describeBlock(t *Term) (BlockInfo, error) {
	info := BlockInfo{Postings: c.count, LastDoc: c.docs[c.count-1], Coding: "inline"}
	if t.DocFreq == 1 {
		return info, nil
	}
	e := &blockEntry{span: span{t.ref.offset, t.ref.offset + t.ref.blockBytes}, count: c.count}
	if !c.short {
		e = c.entry(c.nextBlock - 1)
	}
	info.Bytes = e.size()
	return info, c.list.describe(e, &info)
}
