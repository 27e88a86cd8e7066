package compact

import (
	"context"
	"fmt"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// idWriter fills the table that leads from a document to its id.
type idWriter struct {
	ctx   context.Context
	table *tableWriter
	toc   *tableOfContents

	coder   blockCoder
	waiting [tableBlockEntries]docID
	count   int // of those waiting
	key     [docKeyBytes]byte
}

func (w *idWriter) add(doc uint32, id []byte) error {
	if len(id) > format.MaxIDBytes {
		return fmt.Errorf("%w: the id of document %d has %d bytes, and the limit is %d", format.ErrLimit, doc, len(id), format.MaxIDBytes)
	}
	entry := &w.waiting[w.count]
	entry.doc = doc
	entry.id = append(entry.id[:0], id...)
	if w.count++; w.count < tableBlockEntries {
		return nil
	}
	w.writeBlock()
	return w.ctx.Err()
}

func (w *idWriter) writeBlock() {
	ids := w.waiting[:w.count]
	w.table.startBlock(docKey(w.key[:0], ids[0].doc))
	block, isDense := w.coder.appendIDs(w.table.block, ids)
	w.table.block = block
	w.toc.hasDenseBlocks = w.toc.hasDenseBlocks || isDense
	w.count = 0
}

func (w *idWriter) finish(out *paged.Output) (tableSpans, error) {
	if w.count > 0 {
		w.writeBlock()
	}
	return w.table.finish(out)
}
