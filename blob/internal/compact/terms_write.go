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

	head, entries []byte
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
	w.head = appendNumber(w.head[:0], first.Ref.Offset)
	if w.hasPositions {
		w.head = appendNumber(w.head, first.Ref.Positions.Start)
	}
	var isDense bool
	w.entries, isDense = w.coder.appendTerms(w.entries[:0], terms, w.hasPositions)
	w.toc.hasDenseBlocks = w.toc.hasDenseBlocks || isDense
	w.table.addBlock(termKey(w.last, first.Text), w.head, w.entries)
	w.last = append(w.last[:0], terms[w.count-1].Text...)
	w.count = 0
}

// termKey returns the shortest key for a block that is above all terms of the block before.
func termKey(before, first []byte) []byte { return first[:sharedPrefix(before, first)+1] }

// codeTerms codes the whole dictionary blocks of a job without positions, and joins their lists.
func (m *jobMiddle) codeTerms(j *format.Job) {
	m.spanTableBlocks(j)
	p := new(format.CodedPiece)
	for first := m.first; first < m.end; first += tableBlockEntries {
		listOffset := len(m.lists)
		for i := range m.terms {
			j.Coded(first+i, p)
			t := &m.terms[i]
			t.Text = p.Term
			t.DocFreq = p.DocFreq
			t.Ref = format.TermRef{FirstDoc: p.FirstDoc, FirstFreq: p.FirstFreq}
			if p.DocFreq > 1 {
				m.addList(p, &t.Ref)
			}
		}
		entries, isDense := m.coder.appendTerms(m.coded, m.terms[:], false)
		m.isDense = m.isDense || isDense
		m.addBlock(entries, middleBlock{first: first, listOffset: listOffset})
	}
}

func (m *jobMiddle) addList(p *format.CodedPiece, ref *format.TermRef) {
	ref.BlockBytes = int64(len(p.Blocks))
	m.lists = append(m.lists, p.Blocks...)
	if len(p.Skips) > 0 {
		ref.SkipBytes = int64(len(p.Skips))
		ref.GroupBytes = int64(len(p.Groups))
		m.lists = append(m.lists, p.Skips...)
		m.lists = append(m.lists, p.Groups...)
	}
}

// addMiddle takes the blocks that codeTerms made, whose lists start at an offset.
func (w *termWriter) addMiddle(j *format.Job, m *jobMiddle, listOffset int64) {
	if len(m.blocks) == 0 {
		return
	}
	for _, b := range m.blocks {
		w.head = appendNumber(w.head[:0], listOffset+int64(b.listOffset))
		w.table.addBlock(termKey(j.Term(b.first-1), j.Term(b.first)), w.head, m.bytesOf(b))
	}
	w.last = append(w.last[:0], j.Term(m.end-1)...)
}

func (w *termWriter) finish(out *paged.Output) (tableSpans, error) {
	if w.count > 0 {
		w.writeBlock()
	}
	w.last = w.last[:0]
	return w.table.finish(out)
}
