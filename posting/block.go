package posting

import (
	"fmt"
	"math"
	"math/bits"
)

// A bit set of documents takes from 16 bytes to 16 more than its header can count.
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
	plan := planPatches(&gaps)
	setBytes := (docs[BlockSize-1]-floor)/8 + 1
	if setBytes > maxBitSetBytes || 1+int(setBytes) >= plan.size {
		return plan.append(dst, &gaps)
	}

	var set [128]byte
	for _, doc := range docs {
		bit := doc - floor
		set[bit/8%128] |= 1 << (bit % 8)
	}
	dst = append(dst, kindBitSet<<kindShift|byte(setBytes-minBitSetBytes))
	return append(dst, set[:setBytes]...)
}

// ReadDocs decodes a block that AppendDocs wrote, and returns the rest of src.
// The documents are sure to ascend from floor.
func ReadDocs(docs *Block, src []byte, floor uint32) (rest []byte, err error) {
	if len(src) > 0 && src[0]>>kindShift == kindBitSet {
		rest, err = readBitSet(docs, src, floor)
	} else {
		rest, err = ReadPatched(docs, src)
		sums(docs, floor-1, 1)
	}
	if err != nil || docs[0] < floor || !ascending(docs) {
		return nil, ErrCorrupt
	}
	return rest, nil
}

func readBitSet(docs *Block, src []byte, floor uint32) (rest []byte, err error) {
	size := minBitSetBytes + int(src[0]&widthMask)
	if len(src) <= size {
		return nil, ErrCorrupt
	}
	set, n := src[1:][:size], uint(0)
	for bit := uint(0); bit < 8*uint(size); bit += 64 {
		for word := bitsAt(set, bit); word != 0; word &= word - 1 {
			docs[n%BlockSize] = floor + uint32(bit) + uint32(bits.TrailingZeros64(word))
			n++
		}
	}
	if n != BlockSize {
		return nil, ErrCorrupt
	}
	return src[1+size:], nil
}

// AppendFreqs appends a full block of frequencies, less one, as a patched block.
func AppendFreqs(dst []byte, freqs *Block) []byte {
	var reduced Block
	add(&reduced, freqs, math.MaxUint32)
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
	switch width := src[0] & widthMask; src[0] >> kindShift {
	case kindPlain:
		return fmt.Sprintf("packed:%d", width)
	case kindBitSet:
		return "bitset"
	default:
		return fmt.Sprintf("patched:%d", width)
	}
}
