// Package packed moves postings and ids through scratch.
//
// A [Writer] adds blocks of integers to a spool, and a [Reader] gives them back:
//
//	width (1) | the block, packed at that width (16 x width)
//
// Lists go on across blocks, so a short one wastes nothing, and a [Buffer] hands
// a block out in pieces. [IDs] keeps the string ids of documents.
package packed

import (
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// Writer adds blocks to a spool.
type Writer struct {
	Spool   *scratch.Spool
	lastDoc uint32
	buf     []byte
}

// Values writes a block as it is.
func (w *Writer) Values(values *posting.Block) {
	width := posting.Width(values)
	w.buf = posting.Pack(append(w.buf[:0], byte(width)), values, width)
	w.Spool.Add(w.buf)
}

// Docs writes a block as differences, which wrap where a new list starts.
func (w *Writer) Docs(docs *posting.Block) {
	var gaps posting.Block
	posting.Deltas(&gaps, docs, w.lastDoc, 0)
	w.lastDoc = docs[posting.BlockSize-1]
	w.Values(&gaps)
}

// Detach ends the stream, returns its chain, and starts another.
func (w *Writer) Detach() (scratch.Chain, error) {
	w.lastDoc = 0
	return w.Spool.Detach()
}

// Reader reads what a Writer wrote. After an error it gives zeros for values,
// and repeats the last document.
type Reader struct {
	*scratch.Reader
	lastDoc uint32
}

// Values reads a block that Writer.Values wrote.
func (r *Reader) Values(values *posting.Block) {
	width := int(r.Take(1)[0])
	src := r.Take(posting.PackedBytes(width))
	if r.Err() == nil {
		posting.Unpack(values, src, width)
	} else {
		*values = posting.Block{}
	}
}

// Docs reads a block that Writer.Docs wrote.
func (r *Reader) Docs(docs *posting.Block) {
	r.Values(docs)
	posting.Sums(docs, r.lastDoc, 0)
	r.lastDoc = docs[posting.BlockSize-1]
}
