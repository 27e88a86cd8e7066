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
	stripeOffsets        format.Lazy[[]int64]
	lookups              sync.Pool // of *termReader, for their buffers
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
