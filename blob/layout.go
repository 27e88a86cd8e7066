package blob

import (
	"iter"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Section is a part of a blob's file.
type Section struct {
	// Name is as the format's page has it. Column is empty for a section that
	// belongs to no one column.
	Name, Column  string
	Offset, Bytes int64
	// ChecksumBytes is how many of Bytes are checksums.
	ChecksumBytes int64
}

// Layout returns the sections that are not empty, in order. They account for
// every byte. The slice is the caller's.
func (r *Reader) Layout() []Section {
	sections := r.file.Sections()
	layout := make([]Section, len(sections))
	for i, s := range sections {
		start := s.FileOffset(0)
		end := s.FileOffset(s.Size())
		if i == len(sections)-1 {
			end = r.Size()
		}
		payload := s.Size() - s.SumBytes
		layout[i] = Section{Name: s.Name, Column: s.Column, Offset: start, Bytes: end - start, ChecksumBytes: end - start - payload}
	}
	return layout
}

// BlockInfo describes how a block of postings is stored, for tools that show it.
// Its fields are:
//
//	Postings int
//	LastDoc  uint32
//	// Offset and Bytes locate the block in the file, not counting a page's
//	// checksum inside it. Both are zero for a posting in the dictionary.
//	Offset, Bytes int64
//	// Coding names how documents and frequencies are coded, for people to read.
//	Coding string
//	// Impacts bound a block of a compact blob, and ScoreBound one of infino's.
//	Impacts    []posting.Impact
//	ScoreBound float64
type BlockInfo = format.BlockInfo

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
	b := &format.Block{Span: paged.Span{Start: t.ref.Offset, End: t.ref.Offset + t.ref.BlockBytes}, Count: c.count}
	if !c.short {
		b = c.block(c.nextBlock - 1)
	}
	info.Bytes = b.Size()
	err := c.list.Describe(b, &info)
	return info, err
}
