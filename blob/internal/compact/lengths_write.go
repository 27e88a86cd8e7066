package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// codeLengths codes the blocks of a job that are not empty, but for its first and last.
func (m *jobMiddle) codeLengths(j *format.Job) {
	docs := j.Postings.Docs
	for m.first < len(docs) && docs[m.first]/posting.BlockSize == docs[0]/posting.BlockSize {
		m.first++
	}
	m.end = m.first
	for m.end < len(docs) && docs[m.end]/posting.BlockSize < docs[len(docs)-1]/posting.BlockSize {
		first := m.end
		number := docs[first] / posting.BlockSize
		var block posting.Block
		for ; docs[m.end]/posting.BlockSize == number; m.end++ {
			block[docs[m.end]%posting.BlockSize] = j.Postings.Freqs[m.end]
		}
		m.addBlock(posting.AppendPatched(m.coded, &block), middleBlock{first: first})
	}
}

// lengthWriter writes the two sections that lengths.go draws.
type lengthWriter struct {
	out                *paged.Output
	start, stripeStart int64
	isEmpty            bool
	firstDoc           uint32 // of the current block
	block              posting.Block
	// ready, if set, is the current block as a job has coded it.
	ready        []byte
	coded, index []byte
}

func (w *lengthWriter) startColumn() {
	w.start = w.out.Offset()
	w.stripeStart = w.start
	w.isEmpty = true
	w.firstDoc = 0
	w.index = w.index[:0]
}

func (w *lengthWriter) commit(j *format.Job, m *jobMiddle) {
	w.addEach(j.Postings.Slice(0, m.first))
	for _, b := range m.blocks {
		w.moveTo(j.Postings.Docs[b.first])
		w.ready = m.bytesOf(b)
	}
	w.addEach(j.Postings.Slice(m.end, j.Postings.Len())) // which ends the last of those blocks
}

func (w *lengthWriter) addEach(cells posting.Chunk) {
	for i, doc := range cells.Docs {
		w.moveTo(doc)
		w.block[doc%posting.BlockSize] = cells.Freqs[i]
		w.isEmpty = false
	}
}

// moveTo ends the blocks before that of a document.
func (w *lengthWriter) moveTo(doc uint32) {
	for doc-w.firstDoc >= posting.BlockSize {
		if doc/format.StripeDocs > w.firstDoc/format.StripeDocs {
			w.endStripe()
		} else {
			w.endBlock()
		}
	}
}

func (w *lengthWriter) endBlock() {
	if w.ready != nil {
		w.out.Add(w.ready)
		w.ready = nil
	} else {
		w.coded = posting.AppendPatched(w.coded[:0], &w.block)
		w.out.Add(w.coded)
		w.block = posting.Block{}
	}
	w.firstDoc += posting.BlockSize
}

func (w *lengthWriter) endStripe() {
	next := (w.firstDoc/format.StripeDocs + 1) * format.StripeDocs
	if w.ready != nil || posting.Width(&w.block) > 0 {
		w.endBlock()
	}
	w.index = appendNumber(w.index, w.out.Offset()-w.stripeStart)
	w.stripeStart = w.out.Offset()
	w.firstDoc = next
}

func (w *lengthWriter) finish() (lengths, index paged.Span) {
	if !w.isEmpty {
		w.endStripe()
	}
	lengths = w.out.Since(w.start)
	w.out.Add(w.index)
	return lengths, w.out.Since(lengths.End)
}
