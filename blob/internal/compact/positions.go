package compact

import (
	"math/bits"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// The positions of a column's terms follow each other in a section of their own. A
// term that occurs once has its position in the dictionary. Any other has
//
//	chunks    for each block of its postings: a patched block for each 128 gaps, and
//	          then Golomb codes for the rest, if any
//	offsets   for each chunk but the first: where it starts among the chunks
//
// A posting's first gap is its first position, and each other is a position less the
// one before. The frequencies tell how many gaps a chunk has, and the dictionary the
// size of all chunks. Each offset has as many bytes as that size needs.

func offsetBytes(chunkBytes int64) int64 { return int64(bits.Len64(uint64(chunkBytes))+7) / 8 }

// offsetTableBytes returns the size of the offsets that follow a term's chunks.
func offsetTableBytes(docFreq uint32, chunkBytes int64) int64 {
	return int64(max(format.BlockCount(docFreq)-1, 0)) * offsetBytes(chunkBytes)
}

func hasLonePosition(docFreq uint32, ref *format.TermRef) bool {
	return docFreq == 1 && ref.FirstFreq == 1
}

// positionReader is the format.Positions of a column.
type positionReader struct {
	chunks, offsets paged.Window

	lone     bool
	position uint32 // if lone

	chunk paged.Span
	count int64 // of its gaps
	// The gaps from nextNumber x 128 on are coded at nextOffset.
	nextNumber, nextOffset int64
}

func (r *positionReader) Enter(t *format.Term, block int, count int64) (err error) {
	r.lone = hasLonePosition(t.DocFreq, &t.Ref)
	r.position = t.Ref.LonePosition
	r.count = count
	r.chunks.Until = t.Ref.Positions.End
	if r.chunk.Start, err = r.chunkStart(t, block); err != nil {
		return err
	}
	if r.chunk.End, err = r.chunkStart(t, block+1); err != nil {
		return err
	}
	r.rewind()
	return nil
}

// chunkStart also takes the number of chunks, and then returns their end.
func (r *positionReader) chunkStart(t *format.Term, block int) (int64, error) {
	chunks := t.Ref.Positions
	switch block {
	case 0:
		return chunks.Start, nil
	case format.BlockCount(t.DocFreq):
		return chunks.End, nil
	}
	width := offsetBytes(chunks.Size())
	at := chunks.End + int64(block-1)*width
	stored, err := r.offsets.Read(at, width)
	if err != nil {
		return 0, err
	}
	var offset uint64
	for i, b := range stored {
		offset |= uint64(b) << (8 * i)
	}
	if offset > uint64(chunks.Size()) {
		return 0, r.offsets.Corrupt(at, "an offset leads outside its term's positions")
	}
	return chunks.Start + int64(offset), nil
}

func (r *positionReader) rewind() {
	r.nextNumber = 0
	r.nextOffset = r.chunk.Start
}

func (r *positionReader) ReadGaps(number int64, gaps *posting.Block) error {
	if r.lone {
		gaps[0] = r.position
		return nil
	}
	if number < r.nextNumber {
		r.rewind()
	}
	for r.nextNumber < number {
		if err := r.step(posting.SkipPatched); err != nil {
			return err
		}
	}
	left := r.count - number*posting.BlockSize
	err := r.step(func(src []byte) ([]byte, error) {
		if left >= posting.BlockSize {
			return posting.ReadPatched(gaps, src)
		}
		return posting.ReadGolomb(gaps[:left], src)
	})
	if err == nil && left <= posting.BlockSize && r.nextOffset != r.chunk.End {
		return r.malformed()
	}
	return err
}

// step has consume take the next 128 gaps, or the fewer that end the chunk.
func (r *positionReader) step(consume func(src []byte) (rest []byte, err error)) error {
	limit := int64(posting.MaxPatchedBytes)
	if r.count-r.nextNumber*posting.BlockSize < posting.BlockSize {
		limit = posting.MaxTailBytes
	}
	limit = min(limit, r.chunk.End-r.nextOffset)
	src, err := r.chunks.ReadOn(r.nextOffset, limit)
	if err != nil {
		return err
	}
	rest, err := consume(src)
	size := int64(len(src) - len(rest))
	if err != nil || size > limit {
		return r.malformed()
	}
	r.nextOffset += size
	r.nextNumber++
	return nil
}

func (r *positionReader) malformed() error {
	return r.chunks.Corrupt(r.nextOffset, "malformed positions")
}

func (r *positionReader) Overflow() error {
	return r.chunks.Corrupt(r.chunk.Start, "a position is past the last place of a cell")
}
