package compact

import (
	"cmp"
	"context"
	"sync"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/blob/internal/stored"
)

// The stored text of a column is a row of text blocks, which package stored draws, and a
// table of them. Its key is a first document, 4 bytes big-endian, and a block of it is:
//
//	the offset of its first text block
//	for each text block:
//	    its first document, less one more than the one before in this block
//	    its size

// WriteStored implements format.StoringEncoder.
func (e *encoder) WriteStored(column int, text format.StoredSource, threads int, memory int64) (err error) {
	entry := &e.toc.columns[column].stored
	start := e.Out.Offset()
	table := textTableWriter{table: &e.table}
	blocks := stored.NewWriter(e.Out, threads, memory, table.add)
	blocks.Share(e.Context, e.Workers)
	defer blocks.Close()
	var tally stored.Tally
	err = text(func(p format.StoredPiece) error {
		if !tally.Add(p) {
			return format.StoredTooLarge(e.Columns[column].Name, p.Doc)
		}
		return blocks.Add(p)
	})
	if err != nil {
		return err
	}
	if err := blocks.Finish(); err != nil {
		return err
	}
	entry.stats = tally.StoredStats
	entry.text = e.Out.Since(start)
	table.endBlock()
	entry.table, err = e.table.finish(e.Out)
	return err
}

type textTableWriter struct {
	table      *tableWriter
	key, block []byte
	entries    int    // in the block
	floor      uint32 // the least that the next document can be
}

func (w *textTableWriter) add(b stored.Block) {
	if w.entries == 0 {
		w.key = docKey(w.key[:0], b.FirstDoc)
		w.block = appendNumber(w.block[:0], b.Start)
		w.floor = 0
	}
	w.block = appendNumber(w.block, b.FirstDoc-w.floor)
	w.block = appendNumber(w.block, b.Size())
	w.floor = b.FirstDoc + 1
	w.entries++
	if w.entries == tableBlockEntries {
		w.endBlock()
	}
}

func (w *textTableWriter) endBlock() {
	if w.entries > 0 {
		w.table.addBlock(w.key, nil, w.block)
	}
	w.entries = 0
}

// storedText is the format.Stored of a column.
type storedText struct {
	totals    format.StoredStats
	documents uint32
	text      *paged.Section
	table     table
	lookups   sync.Pool // of *textReader, for their buffers
}

func (s *storedText) in(view *paged.File) *storedText {
	return &storedText{totals: s.totals, documents: s.documents, text: s.text.In(view), table: s.table.in(view)}
}

// textReader steps through the table of text blocks.
type textReader struct {
	blockReader
	of     *storedText
	block  stored.Block
	pieces *stored.Reader
}

func (s *storedText) newReader(pass paged.Pass) *textReader {
	return &textReader{
		blockReader: blockReader{Window: s.table.blocks.Window(pass)},
		of:          s,
		pieces:      stored.NewReader(s.text, pass, s.documents),
	}
}

func (r *textReader) next() (bool, error) {
	floor := int64(r.block.FirstDoc) + 1
	start := r.block.End
	if r.atBlockEnd() {
		if ok, err := r.advance(); !ok {
			return false, err
		}
		floor = 0
		start = r.entries.upTo(r.of.text.Size())
	}
	r.block.FirstDoc = uint32(floor + r.entries.upTo(int64(r.of.documents)-floor-1))
	r.block.Span = r.entries.spanFrom(start, r.of.text.Size())
	if r.entries.bad || r.block.Size() == 0 {
		return false, r.malformed()
	}
	return true, nil
}

// find returns the last text block that starts at doc or before, or an empty one.
func (r *textReader) find(doc uint32) (found stored.Block, err error) {
	var key [docKeyBytes]byte
	r.entries = fields{}
	if r.following, err = r.of.table.find(docKey(key[:0], doc)); err != nil {
		return found, err
	}
	for {
		if ok, err := r.next(); !ok || r.block.FirstDoc > doc {
			return found, err
		}
		found = r.block
		if r.atBlockEnd() {
			return found, nil
		}
	}
}

func (s *storedText) Stats() format.StoredStats { return s.totals }

func (s *storedText) Expect() {
	s.table.blocks.Expect()
	s.text.Expect()
}

func (s *storedText) Cell(doc uint32) ([][]byte, error) {
	r, ok := s.lookups.Get().(*textReader)
	if !ok {
		r = s.newReader(paged.Sparing)
	}
	defer s.lookups.Put(r)
	block, err := r.find(doc)
	if err != nil {
		return nil, err
	}
	return r.pieces.Cell(block, doc)
}

// textScan reads all text in order, and checks that the blocks follow each other and
// add up to the totals.
type textScan struct {
	*textReader
	tally stored.Tally
}

// nextBlock gives yield the pieces of the next text block, and reports whether there was one.
func (s *textScan) nextBlock(yield func(format.StoredPiece) error) (bool, error) {
	start := s.block.End
	ok, err := s.next()
	switch {
	case err != nil:
		return false, err
	case !ok && (start != s.of.text.Size() || s.tally.StoredStats != s.of.totals):
		return false, s.of.text.Corrupt(start, "the blocks end here with %+v, and the contents say %+v", s.tally.StoredStats, s.of.totals)
	case !ok:
		return false, nil
	case s.block.Start != start || s.tally.Cells > 0 && s.block.FirstDoc <= s.tally.Doc:
		return false, s.Corrupt(s.offset, "a text block does not follow the one before")
	}
	err = s.pieces.Each(s.block, func(p format.StoredPiece) error {
		if !s.tally.Add(p) {
			return s.pieces.TooLarge()
		}
		return yield(p)
	})
	return err == nil, err
}

func (s *storedText) Each(yield func(format.StoredPiece) error) error {
	scan := textScan{textReader: s.newReader(paged.Bulk)}
	for {
		if ok, err := scan.nextBlock(yield); !ok {
			return err
		}
	}
}

func (s *storedText) Verify(ctx context.Context) error {
	scan := textScan{textReader: s.newReader(paged.Bulk)}
	var key []byte
	return s.table.verify(ctx, &scan.blockReader, func() ([]byte, error) {
		lastBefore := scan.tally.Doc
		tableBlock := scan.offset
		if ok, err := scan.nextBlock(func(format.StoredPiece) error { return ctx.Err() }); !ok {
			return nil, err
		}
		key = docKey(key[:0], scan.block.FirstDoc)
		if scan.offset != tableBlock {
			return key, s.verifyLeadsTo(lastBefore, tableBlock)
		}
		return key, nil
	})
}

// verifyLeadsTo checks the index for the last document of a table's block, which is not
// the key of any entry.
func (s *storedText) verifyLeadsTo(doc uint32, tableBlock int64) error {
	found, err := s.table.find(docKey(nil, doc))
	if found != tableBlock {
		return cmp.Or(err, s.table.index.Corrupt(0, "it does not lead to the block at %d", tableBlock))
	}
	return err
}
