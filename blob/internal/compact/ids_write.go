package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// idWriter fills the table that leads from a document to its id.
type idWriter struct {
	table *tableWriter
	toc   *tableOfContents

	coder   blockCoder
	waiting [tableBlockEntries]docID
	count   int // of those waiting
	key     [docKeyBytes]byte
	entries []byte
}

// codeIDs codes the whole blocks of a job of ids.
func (m *jobMiddle) codeIDs(j *format.Job) {
	m.spanTableBlocks(j)
	for first := m.first; first < m.end; first += tableBlockEntries {
		for i := range m.ids {
			m.ids[i] = docID{doc: j.Postings.Docs[first+i], id: j.Term(first + i)}
		}
		entries, isDense := m.coder.appendIDs(m.coded, m.ids[:])
		m.isDense = m.isDense || isDense
		m.addBlock(entries, middleBlock{first: first})
	}
}

func (w *idWriter) commit(j *format.Job, m *jobMiddle) {
	w.addEach(j, 0, m.first)
	for _, b := range m.blocks {
		w.table.addBlock(docKey(w.key[:0], j.Postings.Docs[b.first]), nil, m.bytesOf(b))
	}
	w.addEach(j, m.end, j.Pieces())
}

func (w *idWriter) addEach(j *format.Job, first, end int) {
	for i := first; i < end; i++ {
		entry := &w.waiting[w.count]
		entry.doc = j.Postings.Docs[i]
		entry.id = append(entry.id[:0], j.Term(i)...)
		w.count++
		if w.count == tableBlockEntries {
			w.writeBlock()
		}
	}
}

func (w *idWriter) writeBlock() {
	ids := w.waiting[:w.count]
	var isDense bool
	w.entries, isDense = w.coder.appendIDs(w.entries[:0], ids)
	w.toc.hasDenseBlocks = w.toc.hasDenseBlocks || isDense
	w.table.addBlock(docKey(w.key[:0], ids[0].doc), nil, w.entries)
	w.count = 0
}

func (w *idWriter) finish(out *paged.Output) (tableSpans, error) {
	if w.count > 0 {
		w.writeBlock()
	}
	return w.table.finish(out)
}
