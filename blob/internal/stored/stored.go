// Package stored codes the stored text of a column. A [Writer] cuts the cells into
// text blocks and compresses them, and a [Reader] takes a block apart again. The table
// that finds a document's block is the compact format's.
//
// A text block holds whole cells. It is one frame, or several if its only cell is huge:
//
//	frame      its size (varint), and a Zstandard frame of at most 65,536 plain bytes
//	plain      the size of the heads (varint) | a head for each piece | the pieces' text
//	head       the piece's size << 2 | its kind (varint)
//
//	kind 0     the first value of the next document; first in a block, of the block's own
//	kind 1     the first value of a later one; a varint follows, the documents between less 1
//	kind 2     another value of the same document
//	kind 3     more of the value with which the frame before ended
//
// docs/stored.md gives the reasons for its sizes.
package stored

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Block locates a text block in its section.
type Block struct {
	paged.Span
	FirstDoc uint32
}

type kind uint8

const (
	nextDoc kind = iota
	laterDoc
	nextValue
	sameValue

	kindBits = 2
)

const (
	maxPlainBytes = 64 << 10
	// maxFrameBytes leaves room for text that grows when it is compressed.
	maxFrameBytes = maxPlainBytes + 1<<10
	// sizeBytes is the most that a varint takes for any size in a frame.
	sizeBytes    = 3
	maxHeadBytes = sizeBytes + binary.MaxVarintLen32
)

// Tally counts the pieces of a column as they pass.
type Tally struct {
	format.StoredStats
	// Doc is that of the last piece.
	Doc                   uint32
	cellValues, cellBytes int64
}

// StartsCell reports whether p would be the first piece of its cell.
func (t *Tally) StartsCell(p format.StoredPiece) bool { return t.Cells == 0 || p.Doc != t.Doc }

// Add counts a piece, and reports whether its cell is still within the limits.
func (t *Tally) Add(p format.StoredPiece) (fits bool) {
	if t.StartsCell(p) {
		t.Cells++
		t.Doc = p.Doc
		t.cellValues = 0
		t.cellBytes = 0
	}
	if !p.Continues {
		t.Values++
		t.cellValues++
	}
	t.Bytes += int64(len(p.Text))
	t.cellBytes += int64(len(p.Text))
	return t.cellValues <= format.MaxStoredValues && t.cellBytes <= format.MaxStoredBytes
}
