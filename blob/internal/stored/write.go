package stored

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/workers"
)

// Where blocks are cut depends on the cells alone, and not on the pieces that they come
// in. A piece weighs its text and the longest head, so that empty values fill a block too.
const (
	// A block ends with the cell that brings it to this weight. Reading a cell
	// decompresses its whole block, so blocks are small.
	blockWeight = 3 << 10
	// A cell of this weight starts a block, so that reading the cells before it stays cheap.
	largeCellWeight = 2 * blockWeight
	frameWeight     = maxPlainBytes - sizeBytes
)

// Writer writes the text blocks of one column. It must be closed.
type Writer struct {
	frames compressor

	// These are the pieces that are in no frame yet.
	pieces []piece
	text   []byte
	// The last cell starts at these places in them.
	cellPiece, cellText int
	// midBlock is set once that cell has filled a frame.
	midBlock bool

	heads []byte
}

type piece struct {
	doc       uint32
	size      int
	continues bool
}

// NewWriter returns a writer that uses at most so many cores, and about so much memory.
// It tells written of each block, whose span counts from where out is now.
func NewWriter(out *paged.Output, threads int, memory int64, written func(Block)) *Writer {
	return &Writer{frames: newCompressor(out, threads, memory, written)}
}

// Share makes the writer wait for a worker before it compresses, until ctx ends.
func (w *Writer) Share(ctx context.Context, limit *workers.Limit) {
	w.frames.ctx = ctx
	w.frames.workers = limit
}

// Add takes the next piece. Documents must not go back, and only a piece of the same
// document as the one before may continue it.
func (w *Writer) Add(p format.StoredPiece) error {
	if len(w.pieces) > 0 && p.Doc != w.lastPiece().doc {
		w.endCell()
	}
	added := len(p.Text)
	if !p.Continues {
		added += maxHeadBytes
	}
	if w.cellPiece > 0 && w.cellWeight()+added >= largeCellWeight {
		w.cutFrame(w.cellPiece, w.cellText)
	}
	if !p.Continues {
		w.startPiece(piece{doc: p.Doc})
	}
	for rest := p.Text; len(rest) > 0 && w.frames.out.Err() == nil; {
		if w.weight() == frameWeight {
			w.startPiece(piece{doc: p.Doc, continues: true})
		}
		n := min(len(rest), frameWeight-w.weight())
		w.text = append(w.text, rest[:n]...)
		w.lastPiece().size += n
		rest = rest[n:]
	}
	return w.frames.out.Err()
}

// Finish writes what is left.
func (w *Writer) Finish() error {
	if len(w.pieces) > 0 {
		w.cutFrame(len(w.pieces), len(w.text))
	}
	w.frames.finish()
	return w.frames.out.Err()
}

// Close waits for the writer's goroutines.
func (w *Writer) Close() { w.frames.close() }

func (w *Writer) lastPiece() *piece { return &w.pieces[len(w.pieces)-1] }

func (w *Writer) weight() int { return len(w.text) + maxHeadBytes*len(w.pieces) }

func (w *Writer) cellWeight() int { return w.weight() - w.cellText - maxHeadBytes*w.cellPiece }

func (w *Writer) startPiece(p piece) {
	if w.weight()+maxHeadBytes > frameWeight {
		w.cutFrame(len(w.pieces), len(w.text))
		w.midBlock = true
	}
	w.pieces = append(w.pieces, p)
}

func (w *Writer) endCell() {
	if w.midBlock || w.weight() >= blockWeight {
		w.cutFrame(len(w.pieces), len(w.text))
		w.midBlock = false
	}
	w.cellPiece = len(w.pieces)
	w.cellText = len(w.text)
}

// cutFrame makes a frame of the first so many pieces, which have so much text.
func (w *Writer) cutFrame(pieces, textBytes int) {
	w.codeHeads(w.pieces[:pieces])
	w.frames.add(frame{firstDoc: w.pieces[0].doc, startsBlock: !w.midBlock}, w.heads, w.text[:textBytes])
	w.pieces = slices.Delete(w.pieces, 0, pieces)
	w.text = w.text[:copy(w.text, w.text[textBytes:])]
	w.cellPiece = 0
	w.cellText = 0
}

func (w *Writer) codeHeads(pieces []piece) {
	w.heads = w.heads[:0]
	before := pieces[0].doc
	if !w.midBlock {
		before-- // which may wrap, as the differences below then do
	}
	for _, p := range pieces {
		kind := p.kindAfter(before)
		w.heads = binary.AppendUvarint(w.heads, uint64(p.size)<<kindBits|uint64(kind))
		if kind == laterDoc {
			w.heads = binary.AppendUvarint(w.heads, uint64(p.doc-before-leastLaterStep))
		}
		before = p.doc
	}
}

// leastLaterStep is the least that a piece of kind laterDoc moves the document on.
const leastLaterStep = 2

func (p piece) kindAfter(doc uint32) kind {
	switch {
	case p.continues:
		return sameValue
	case p.doc == doc:
		return nextValue
	case p.doc-doc < leastLaterStep:
		return nextDoc
	}
	return laterDoc
}
