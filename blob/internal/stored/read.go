package stored

import (
	"encoding/binary"
	"errors"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// maxReadBytes is the most of a huge cell's block that is read at once.
const maxReadBytes = 256 << 10

// Reader takes text blocks apart. It is for one goroutine.
type Reader struct {
	window    paged.Window
	documents uint32

	block  Block
	huge   bool   // set if it has several frames, and so one cell
	offset int64  // of the block's next frame
	coded  []byte // what has been read from there on

	// plain is the last frame, which is kept in case the next block is the same.
	plain       []byte
	plainOffset int64
	heads, text []byte // what is left of it

	// doc is that of the last piece, and -1 before the block's first.
	doc int64
}

// NewReader returns a reader of a section of text blocks, in a blob of so many documents.
func NewReader(text *paged.Section, pass paged.Pass, documents uint32) *Reader {
	return &Reader{window: text.Window(pass), documents: documents}
}

// Each gives yield the pieces of a block, until it returns an error. Their text is valid
// during the call.
func (r *Reader) Each(b Block, yield func(format.StoredPiece) error) error {
	r.block = b
	r.offset = b.Start
	r.coded = nil
	r.doc = -1
	for r.offset < b.End {
		if err := r.nextFrame(); err != nil {
			return err
		}
		for startsFrame := true; len(r.heads) > 0; startsFrame = false {
			p, ok := r.nextPiece(startsFrame)
			if !ok {
				return r.malformed()
			}
			if err := yield(p); err != nil {
				return err
			}
		}
		if len(r.text) > 0 {
			return r.malformed()
		}
	}
	return nil
}

var errPassed = errors.New("the cell has been passed")

// Cell returns the values of a document in a block, or nil if it has none.
func (r *Reader) Cell(b Block, doc uint32) ([][]byte, error) {
	var values [][]byte
	var tally Tally
	err := r.Each(b, func(p format.StoredPiece) error {
		switch {
		case p.Doc < doc && !r.huge:
		case p.Doc != doc:
			return errPassed
		case !tally.Add(p):
			return r.TooLarge()
		case p.Continues:
			values[len(values)-1] = append(values[len(values)-1], p.Text...)
		default:
			values = append(values, append([]byte{}, p.Text...))
		}
		return nil
	})
	if err != nil && !errors.Is(err, errPassed) {
		return nil, err
	}
	return values, nil
}

// TooLarge returns the error for a cell of the current block that is over the limits.
func (r *Reader) TooLarge() error {
	return r.window.Corrupt(r.block.Start, "a cell is larger than any that can be written")
}

func (r *Reader) malformed() error { return r.window.Corrupt(r.block.Start, "malformed text block") }

func (r *Reader) nextFrame() error {
	offset := r.offset
	coded, err := r.takeFrame()
	if err != nil {
		return err
	}
	r.huge = offset > r.block.Start || r.offset < r.block.End
	if len(r.plain) == 0 || r.plainOffset != offset {
		r.plainOffset = offset
		if r.plain, err = decompress(r.plain[:0], coded); err != nil {
			return r.window.Corrupt(offset, "a frame does not decompress: %v", err)
		}
	}
	heads, text, ok := cutCounted(r.plain)
	if !ok {
		return r.malformed()
	}
	r.heads = heads
	r.text = text
	return nil
}

func (r *Reader) takeFrame() (coded []byte, err error) {
	unread := r.block.End - r.offset
	if int64(len(r.coded)) < min(unread, sizeBytes+maxFrameBytes) {
		if r.coded, err = r.window.Read(r.offset, min(unread, maxReadBytes)); err != nil {
			return nil, err
		}
	}
	coded, rest, ok := cutCounted(r.coded)
	if !ok || len(coded) > maxFrameBytes {
		return nil, r.malformed()
	}
	r.offset += int64(len(r.coded) - len(rest))
	r.coded = rest
	return coded, nil
}

// cutCounted takes off data some bytes, at least one, that their number precedes.
func cutCounted(data []byte) (counted, rest []byte, ok bool) {
	size, n := binary.Uvarint(data)
	if n <= 0 || size == 0 || size > uint64(len(data)-n) {
		return nil, nil, false
	}
	return data[n:][:size], data[n:][size:], true
}

func (r *Reader) nextPiece(startsFrame bool) (p format.StoredPiece, ok bool) {
	head, ok := r.takeNumber()
	size := head >> kindBits
	kind := kind(head & (1<<kindBits - 1))
	if !ok || size > uint64(len(r.text)) || !r.moveOn(kind, startsFrame) {
		return p, false
	}
	p = format.StoredPiece{Doc: uint32(r.doc), Text: r.text[:size:size], Continues: kind == sameValue}
	r.text = r.text[size:]
	return p, true
}

// moveOn goes to the document of a piece, and reports whether such a piece may come here.
func (r *Reader) moveOn(k kind, startsFrame bool) (ok bool) {
	switch {
	case r.doc < 0:
		r.doc = int64(r.block.FirstDoc)
		ok = k == nextDoc
	case k == nextDoc:
		r.doc++
		ok = !r.huge
	case k == laterDoc:
		further, taken := r.takeNumber()
		ok = taken && !r.huge
		r.doc += leastLaterStep + int64(min(further, format.MaxDocuments))
	default:
		ok = k == nextValue || startsFrame
	}
	return ok && r.doc < int64(r.documents)
}

func (r *Reader) takeNumber() (number uint64, ok bool) {
	number, n := binary.Uvarint(r.heads)
	if n <= 0 {
		return 0, false
	}
	r.heads = r.heads[n:]
	return number, true
}

// decoders are shared by all columns of all blobs, since each has large tables.
var decoders = sync.Pool{New: func() any {
	return must(zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxPlainBytes)))
}}

// decompress appends a frame's plain bytes to dst, or nothing if it fails.
func decompress(dst, coded []byte) ([]byte, error) {
	decoder := decoders.Get().(*zstd.Decoder)
	defer decoders.Put(decoder)
	plain, err := decoder.DecodeAll(coded, dst)
	if err != nil {
		return dst, err
	}
	return plain, nil
}
