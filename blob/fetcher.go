package blob

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/far"
)

func init() {
	far.Fetcher = func(view any) any {
		if r := view.(*Reader); r.stored.WantHitTables != nil {
			return &fetcher{view: r}
		}
		return nil // an infino section is read whole for its checksum, so there is nothing to choose
	}
}

// fetcher implements the search engine's Fetcher, where its methods are documented.
type fetcher struct {
	view        *Reader
	expectsHits bool
}

func (f *fetcher) ExpectHits() { f.expectsHits = true }

func (f *fetcher) Gather(tasks int, try func(task int) error) error {
	return f.view.file.Gather(tasks, try, func() {
		if f.expectsHits {
			f.expectsHits = false
			f.view.stored.WantHitTables()
		}
	})
}

func (f *fetcher) Fetch() error { return f.view.file.FetchWanted() }

func (*fetcher) WantTerms(c *Column, from, before string) error {
	if l := c.locator(); l != nil {
		return l.WantTerms([]byte(from), []byte(before))
	}
	return nil
}

func (*fetcher) Sizes(t Term) (list, positions int64) {
	return t.ref.ListBytes(), t.ref.Positions.Size()
}

func (*fetcher) WantList(c *Column, t Term) {
	c.locator().WantList(paged.Span{Start: t.ref.Offset, End: t.ref.Offset + t.ref.ListBytes()})
}

func (*fetcher) WantSkips(c *Column, t Term) {
	c.locator().WantList(paged.Span{Start: t.ref.Offset + t.ref.BlockBytes, End: t.ref.Offset + t.ref.ListBytes()})
}

func (*fetcher) WantBlock(cursor *Cursor, doc uint32) {
	if b, _ := cursor.findBlock(doc); b != nil {
		cursor.column.locator().WantList(b.Span)
	}
}

func (f *fetcher) WantPositions(c *Column, t Term) {
	c.locator().WantPositions(t.ref.Positions)
	f.WantChunkOffsets(c, t)
}

func (*fetcher) WantChunkOffsets(c *Column, t Term) {
	l := c.locator()
	l.WantPositions(l.ChunkOffsets(&format.Term{DocFreq: t.DocFreq, Ref: t.ref}))
}

func (*fetcher) WantChunk(cursor *Cursor) error {
	c := cursor.column
	if cursor.positions == nil {
		cursor.positions = &positionCursor{reader: c.index.NewPositions(cursor.pass)}
	}
	cursor.positions.block = noBlock // since its reader is moved
	chunk, err := c.locator().Chunk(cursor.positions.reader, cursor.current, cursor.blockNumber())
	if err == nil {
		c.locator().WantPositions(chunk)
	}
	return err
}

func (*fetcher) LengthBytes(c *Column) (bytes int64, stripes int) {
	return c.locator().LengthBytes(), format.StripeCount(c.documents)
}

func (*fetcher) WantLengthIndex(c *Column) { c.locator().WantLengthIndex() }

func (*fetcher) WantLengths(c *Column) {
	if !c.hasAllLengths() {
		c.locator().WantLengths()
	}
}

// hasAllLengths reports whether every stripe is loaded.
func (c *Column) hasAllLengths() bool {
	stripes := c.stripes.Peek()
	if stripes == nil {
		return false
	}
	for i := range *stripes {
		if (*stripes)[i].Peek() == nil {
			return false
		}
	}
	return true
}
