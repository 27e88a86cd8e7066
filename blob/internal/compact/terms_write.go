package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// termWriter gathers the terms of a dictionary into blocks.
type termWriter struct {
	table        *tableWriter
	toc          *tableOfContents
	hasPositions bool

	coder   blockCoder
	waiting [tableBlockEntries]format.Term
	count   int    // of those waiting
	last    []byte // the last term of the block before
}

func (w *termWriter) add(term []byte, docFreq uint32, ref *format.TermRef) {
	t := &w.waiting[w.count]
	t.Text = append(t.Text[:0], term...)
	t.DocFreq = docFreq
	t.Ref = *ref
	if w.count++; w.count == tableBlockEntries {
		w.writeBlock()
	}
}

func (w *termWriter) writeBlock() {
	terms := w.waiting[:w.count]
	first := &terms[0]
	// The shortest key that is above all terms of the block before.
	w.table.startBlock(first.Text[:sharedPrefix(w.last, first.Text)+1])
	block := appendNumber(w.table.block, first.Ref.Offset)
	if w.hasPositions {
		block = appendNumber(block, first.Ref.Positions.Start)
	}
	block, isDense := w.coder.appendTerms(block, terms, w.hasPositions)
	w.table.block = block
	w.toc.hasDenseBlocks = w.toc.hasDenseBlocks || isDense
	w.last = append(w.last[:0], terms[w.count-1].Text...)
	w.count = 0
}

func (w *termWriter) finish(out *paged.Output) (tableSpans, error) {
	if w.count > 0 {
		w.writeBlock()
	}
	w.last = w.last[:0]
	return w.table.finish(out)
}
