package posting

import (
	"encoding/binary"
	"math/bits"
)

// A patched block packs the low bits of every value, and keeps the rest of the
// few wider ones, the exceptions, aside:
//
//	kind<<6 | width (1) | low bits (16 x width) | exceptions
//
// The exceptions are their width (1), where they are, and their high parts less
// one, packed low bit first.
const (
	kindPlain  = iota // no exceptions
	kindListed        // where: a count (1), and a position (1) each
	kindMapped        // where: a bit for each value (16)
	kindBitSet        // not patched: see AppendDocs

	kindShift = 6
	widthMask = 1<<kindShift - 1
	mapBytes  = BlockSize / 8
)

// MaxPatchedBytes bounds the size of a patched block, whoever wrote it: two widths
// and a count, and for each value a position and all its bits.
const MaxPatchedBytes = 2 + 1 + BlockSize*(1+maxWidth/8)

// These end the search for a width. Changing them changes the bytes.
const (
	maxExceptions    = BlockSize * 3 / 4
	maxFewExceptions = 24
)

// patchPlan is one way to code a block.
type patchPlan struct {
	width, highWidth int
	exceptions       [2]uint64
	count            int
	size             int
}

// planPatches finds the width at which a block is smallest. Each exception is
// charged one more bit than it takes, for the time it costs to decode.
func planPatches(values *Block, exceptionLimit int) patchPlan {
	most := largest(values)
	best := patchPlan{width: bits.Len32(most)}
	best.size = 1 + PackedBytes(best.width)
	bestCost := 8 * best.size
	for width := best.width - 1; width >= 0; width-- {
		low, high := above(values, 1<<width-1)
		count := bits.OnesCount64(low) + bits.OnesCount64(high)
		if count > exceptionLimit {
			break
		}
		highWidth := bits.Len32(most>>width - 1)
		const widthBytes = 2 // of the low bits and of the high parts
		whereBytes := min(1+count, mapBytes)
		highBytes := (count*highWidth + 7) / 8
		size := widthBytes + PackedBytes(width) + whereBytes + highBytes
		if cost := 8*size + count; cost < bestCost {
			best = patchPlan{width, highWidth, [2]uint64{low, high}, count, size}
			bestCost = cost
		}
	}
	return best
}

// AppendPatched appends values as patched frame-of-reference.
func AppendPatched(dst []byte, values *Block) []byte {
	plan := planPatches(values, maxExceptions)
	return plan.append(dst, values)
}

// AppendFewPatches is AppendPatched with few exceptions. Where values are very uneven,
// the block is a little larger, and much quicker to write and to read.
func AppendFewPatches(dst []byte, values *Block) []byte {
	plan := planPatches(values, maxFewExceptions)
	return plan.append(dst, values)
}

func (p *patchPlan) append(dst []byte, values *Block) []byte {
	kind := kindMapped
	switch {
	case p.count == 0:
		return Pack(append(dst, byte(p.width)), values, p.width)
	case 1+p.count < mapBytes:
		kind = kindListed
	}
	dst = Pack(append(dst, byte(kind<<kindShift|p.width)), values, p.width)
	dst = append(dst, byte(p.highWidth))

	var positions [BlockSize]byte
	where := positions[:setBits(&positions, p.exceptions)]
	if kind == kindListed {
		dst = append(append(dst, byte(p.count)), where...)
	} else {
		dst = binary.LittleEndian.AppendUint64(dst, p.exceptions[0])
		dst = binary.LittleEndian.AppendUint64(dst, p.exceptions[1])
	}
	if p.highWidth == 0 {
		return dst
	}
	w, buf := startBits(dst, 4*p.count)
	for _, i := range where {
		w = w.put(buf, uint64(values[i%BlockSize]>>(p.width&31)-1), uint(p.highWidth))
	}
	return w.finish(buf)
}

// ReadPatched decodes a block that AppendPatched wrote, and returns the rest of src.
// Like all that decode, it is quicker where src goes on for some bytes after the block.
func ReadPatched(values *Block, src []byte) (rest []byte, err error) {
	rest, _, err = readPatched(values, src)
	return rest, err
}

// readPatched also returns a bit length that no value exceeds.
func readPatched(values *Block, src []byte) (rest []byte, widest int, err error) {
	if len(src) == 0 {
		return nil, 0, ErrCorrupt
	}
	kind := src[0] >> kindShift
	width := int(src[0] & widthMask)
	src = src[1:]
	if width > maxWidth || len(src) < PackedBytes(width) {
		return nil, 0, ErrCorrupt
	}
	Unpack(values, src, width)
	src = src[PackedBytes(width):]
	if kind == kindPlain {
		return src, width, nil
	}

	var count int
	var where, highs []byte
	switch {
	case kind == kindListed && len(src) >= 2 && src[1] <= BlockSize && len(src) >= 2+int(src[1]):
		count = int(src[1])
		where, highs = src[2:][:count], src[2+count:]
	case kind == kindMapped && len(src) >= 1+mapBytes:
		where, highs = src[1:][:mapBytes], src[1+mapBytes:]
		count = countMapped(where)
	default:
		return nil, 0, ErrCorrupt
	}
	highWidth := int(src[0])
	size := (count*highWidth + 7) / 8
	if width+highWidth > maxWidth || width == maxWidth || len(highs) < size {
		return nil, 0, ErrCorrupt
	}
	if kind == kindListed {
		patchListed(values, where, highs, uint(width), uint(highWidth))
	} else {
		patchMapped(values, (*[mapBytes]byte)(where), highs, uint(width), uint(highWidth))
	}
	return highs[size:], width + highWidth + 1, nil
}

// SkipPatched returns what follows a patched block, and decodes none of it.
func SkipPatched(src []byte) (rest []byte, err error) {
	if len(src) == 0 {
		return nil, ErrCorrupt
	}
	size := 1 + PackedBytes(int(src[0]&widthMask))
	patches := src[min(size, len(src)):]
	switch kind := src[0] >> kindShift; {
	case kind == kindPlain:
	case kind == kindListed && len(patches) >= 2:
		count := int(patches[1])
		size += 2 + count + (count*int(patches[0])+7)/8
	case kind == kindMapped && len(patches) >= 1+mapBytes:
		count := countMapped(patches[1:])
		size += 1 + mapBytes + (count*int(patches[0])+7)/8
	default:
		return nil, ErrCorrupt
	}
	if size > len(src) {
		return nil, ErrCorrupt
	}
	return src[size:], nil
}

func readBitMap(src []byte) [2]uint64 {
	return [2]uint64{binary.LittleEndian.Uint64(src), binary.LittleEndian.Uint64(src[mapBytes/2:])}
}

func countMapped(src []byte) int {
	mask := readBitMap(src)
	return bits.OnesCount64(mask[0]) + bits.OnesCount64(mask[1])
}

// setBits lists the positions of the bits that are set, and returns their number.
func setBits(positions *[BlockSize]byte, mask [2]uint64) (n int) {
	for half, word := range mask {
		for ; word != 0; word &= word - 1 {
			positions[n%BlockSize] = byte(64*half + bits.TrailingZeros64(word))
			n++
		}
	}
	return n
}
