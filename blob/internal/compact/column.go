package compact

import (
	"sync"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// column is the format.Column of a compact blob.
type column struct {
	info                 format.ColumnInfo
	documents            uint32
	totals               format.ColumnStats
	lengths, lengthIndex *paged.Section
	positions, postings  *paged.Section
	dictionary           table
	mayBeDense           bool
	stripeOffsets        *format.Lazy[[]int64]
	lookups              *sync.Pool // of *termReader, for their buffers
}

// in returns the column as it is read through a view of its file.
func (c column) in(view *paged.File) *column {
	c.lengths, c.lengthIndex = c.lengths.In(view), c.lengthIndex.In(view)
	c.positions, c.postings = c.positions.In(view), c.postings.In(view)
	c.dictionary = c.dictionary.in(view)
	c.lookups = new(sync.Pool)
	return &c
}

func (c *column) Info() format.ColumnInfo { return c.info }

func (c *column) Stats() (format.ColumnStats, error) { return c.totals, nil }

func (c *column) AverageLength() float64 {
	return float64(c.totals.Tokens) / float64(max(c.totals.NonEmpty, 1))
}

func (c *column) Terms(from []byte, pass paged.Pass) (format.Terms, error) {
	terms := c.newTermReader(pass)
	if len(from) == 0 {
		return terms, nil
	}
	offset, err := c.dictionary.find(from)
	terms.seek(offset)
	return terms, err
}

func (c *column) newTermReader(pass paged.Pass) *termReader {
	r := &termReader{
		blockReader:  blockReader{Window: c.dictionary.blocks.Window(pass)},
		documents:    c.documents,
		postingBytes: c.postings.Size(),
		mayBeDense:   c.mayBeDense,
	}
	if c.info.Positions {
		r.hasPositions = true
		r.positionBytes = c.positions.Size()
	}
	return r
}

func (c *column) Lookup(text []byte) (t format.Term, found bool, err error) {
	offset, err := c.dictionary.find(text)
	if err != nil {
		return format.Term{}, false, err
	}
	terms, ok := c.lookups.Get().(*termReader)
	if !ok {
		terms = c.newTermReader(paged.Sparing)
	}
	defer c.lookups.Put(terms)
	terms.seek(offset)
	return terms.find(text)
}

func (c *column) NewList(pass paged.Pass) format.List {
	return &list{documents: c.documents, blocks: c.postings.Window(pass), apart: c.postings.Window(pass)}
}

func (c *column) NewLengths(pass paged.Pass) format.Lengths {
	return &lengthReader{column: c, window: c.lengths.Window(pass)}
}

func (c *column) NewPositions(pass paged.Pass) format.Positions {
	return &positionReader{chunks: c.positions.Window(pass), offsets: c.positions.Window(pass)}
}

func (c *column) Disagreement() error {
	return c.lengths.Corrupt(0, "the lengths disagree with the postings")
}

func (c *column) Expect() {
	for _, s := range []*paged.Section{c.lengths, c.lengthIndex, c.dictionary.blocks, c.postings, c.positions} {
		if s != nil { // the dictionary of ids has only some
			s.Expect()
		}
	}
}

// The rest implements format.Locator.

func (c *column) WantTerms(from, before []byte) (err error) {
	blocks := c.dictionary.blocks
	span := paged.Span{End: blocks.Size()}
	if span.Start, err = c.dictionary.find(from); err == nil && len(before) > 0 {
		span.End, err = c.dictionary.find(before)
		span.End += 2 * max(blocks.BlockBytes, likelyBlockBytes) // a walk ends at the first term after
	}
	if err == nil {
		blocks.Want(span)
	}
	return err
}

func (c *column) WantList(span paged.Span) { c.postings.Want(span) }

func (c *column) WantPositions(span paged.Span) { c.positions.Want(span) }

func (c *column) ChunkOffsets(t *format.Term) paged.Span {
	chunks := t.Ref.Positions
	return paged.Span{Start: chunks.End, End: chunks.End + offsetTableBytes(t.DocFreq, chunks.Size())}
}

func (c *column) Chunk(reader format.Positions, t *format.Term, block int) (paged.Span, error) {
	r := reader.(*positionReader)
	err := r.Enter(t, block, 0)
	return r.chunk, err
}

func (c *column) LengthBytes() int64 { return c.lengths.Size() }

func (c *column) WantLengths() { c.lengths.WantAll() }

func (c *column) WantLengthIndex() {
	if c.stripeOffsets.Peek() == nil {
		c.lengthIndex.WantAll()
	}
}
