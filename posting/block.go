package posting

import (
	"fmt"
	"math"
)

// A block of documents is a patched block of gaps, or a bit set:
//
//	kindBitSet<<6 | bytes of bits less 16 (1) | bits, low bit first
//
// The bits take from 16 bytes to 16 more than its header can count.
const (
	minBitSetBytes = BlockSize / 8
	maxBitSetBytes = minBitSetBytes + widthMask
)

// AppendDocs appends a full block of ascending documents, none below floor:
// their gaps less one as a patched block or, where that is smaller, a bit set
// in which bit i stands for document floor + i.
func AppendDocs(dst []byte, docs *Block, floor uint32) []byte {
	var gaps Block
	deltas(&gaps, docs, floor-1, 1)
	plan := planPatches(&gaps, maxExceptions)
	setBytes := (docs[BlockSize-1]-floor)/8 + 1
	if setBytes > maxBitSetBytes || 1+int(setBytes) >= plan.size {
		return plan.append(dst, &gaps)
	}

	const setRoom = 128 // a power of two above maxBitSetBytes, which spares a bounds check
	var set [setRoom]byte
	for _, doc := range docs {
		bit := doc - floor
		set[bit/8%setRoom] |= 1 << (bit % 8)
	}
	dst = append(dst, kindBitSet<<kindShift|byte(setBytes-minBitSetBytes))
	return append(dst, set[:setBytes]...)
}

// ReadDocs decodes a block that AppendDocs wrote, and returns the rest of src.
// The documents are sure to ascend from floor.
func ReadDocs(docs *Block, src []byte, floor uint32) (rest []byte, err error) {
	var width int // of the widest gap
	if isBitSet(src) {
		rest, err = readBitSet(docs, src, floor)
	} else {
		rest, width, err = readPatched(docs, src)
		sums(docs, floor-1, 1)
	}
	// Narrow gaps cannot wrap around and come back past the first document.
	const maxSafeWidth = 24
	if err != nil || docs[0] < floor || docs[BlockSize-1] < docs[0] || width > maxSafeWidth && !ascending(docs) {
		return nil, ErrCorrupt
	}
	return rest, nil
}

func isBitSet(src []byte) bool { return len(src) > 0 && src[0]>>kindShift == kindBitSet }

// BitSet returns the bits of a block that AppendDocs wrote as a bit set, or nil for any other.
func BitSet(src []byte) []byte {
	if !isBitSet(src) {
		return nil
	}
	size := minBitSetBytes + int(src[0]&widthMask)
	if len(src) <= size {
		return nil
	}
	return src[1:][:size]
}

func readBitSet(docs *Block, src []byte, floor uint32) (rest []byte, err error) {
	set := BitSet(src)
	if set == nil || !listBits(docs, set, floor) {
		return nil, ErrCorrupt
	}
	return src[1+len(set):], nil
}

// AppendFreqs appends a full block of frequencies, less one, as a patched block.
func AppendFreqs(dst []byte, freqs *Block) []byte {
	var reduced Block
	const minusOne = math.MaxUint32 // the sum wraps
	add(&reduced, freqs, minusOne)
	return AppendPatched(dst, &reduced)
}

// ReadFreqs decodes a block that AppendFreqs wrote, and returns the rest of src.
func ReadFreqs(freqs *Block, src []byte) (rest []byte, err error) {
	rest, err = ReadPatched(freqs, src)
	add(freqs, freqs, 1)
	return rest, err
}

// Describe names the coding of the patched block or bit set at the start of src.
func Describe(src []byte) string {
	if len(src) == 0 {
		return "none"
	}
	width := src[0] & widthMask
	switch src[0] >> kindShift {
	case kindPlain:
		return fmt.Sprintf("packed:%d", width)
	case kindBitSet:
		return "bitset"
	default:
		return fmt.Sprintf("patched:%d", width)
	}
}
