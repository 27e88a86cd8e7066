package dense

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A row is up to 64 numbers of one width, so that any can be read without the others:
//
//	the least of them    varint
//	scale<<6 | width     one byte
//	a bit string         each number less the least, and >>scale
//
// The scale is for lengths, which among ids are often all multiples of 4 or 8.
const (
	scaleShift  = 6
	maxScale    = 3
	maxRowWidth = 32
)

// rowShape is what a row has before its bits.
type rowShape struct {
	least        uint32
	scale, width uint8
}

// shapeOf returns the tightest shape for at least one number.
func shapeOf(numbers []uint32) rowShape {
	first := numbers[0]
	least, most := first, first
	var differing uint32
	for _, n := range numbers {
		least = min(least, n)
		most = max(most, n)
		differing |= n ^ first
	}
	if differing == 0 {
		return rowShape{least: least}
	}
	scale := bits.TrailingZeros32(differing | 1<<maxScale)
	return rowShape{least: least, scale: uint8(scale), width: uint8(bits.Len32((most - least) >> scale))}
}

// bytes returns those of the bit string of count numbers.
func (s rowShape) bytes(count int) int { return bytesFor(count * int(s.width)) }

// appendRow appends numbers of a shape, each less some amount.
func appendRow(dst []byte, s rowShape, numbers []uint32, less uint32) []byte {
	dst = binary.AppendUvarint(dst, uint64(s.least-less))
	dst = append(dst, s.scale<<scaleShift|s.width)
	if s.width == 0 {
		return dst
	}
	end := len(dst) + s.bytes(len(numbers))
	width := uint(s.width)
	var word uint64
	var filled uint // bits of word
	for _, n := range numbers {
		value := uint64((n - s.least) >> (s.scale & maxScale))
		word |= value << (filled & 63)
		if filled += width; filled >= 64 {
			dst = binary.LittleEndian.AppendUint64(dst, word)
			filled -= 64
			word = value >> ((width - filled) & 63)
		}
	}
	return binary.LittleEndian.AppendUint64(dst, word)[:end]
}

// row reads one.
type row struct {
	bits         []byte // and a word of any bytes after them
	least, mask  uint64
	scale, width uint
}

// read takes a row of count numbers. A word of spare capacity must follow p's bytes.
func (r *row) read(p *parts, count int) {
	r.least = p.uvarint()
	shape := p.byte()
	r.scale = uint(shape >> scaleShift)
	r.width = uint(shape % (1 << scaleShift))
	r.mask = 1<<r.width - 1
	if r.least > math.MaxUint32 || r.width > maxRowWidth {
		p.fail()
	}
	if packed := p.take(uint64(bytesFor(count * int(r.width)))); !p.bad {
		r.bits = packed[:len(packed)+wordBytes]
	}
}

// unpack reads a row that has a number for every entry.
func (r *row) unpack(numbers *[Entries]uint64) {
	least, mask, scale, width := r.least, r.mask, r.scale&maxScale, uint64(r.width&63)
	switch {
	case width == 0:
		for i := 0; i < Entries; i += 4 {
			*(*[4]uint64)(numbers[i:]) = [4]uint64{least, least, least, least}
		}
	case width <= 8 && scale == 0: // eight numbers fill whole bytes, and are in one word
		for i := range Entries / 8 {
			word := binary.LittleEndian.Uint64(r.bits[uint64(i)*width:])
			eight := (*[8]uint64)(numbers[8*i:])
			for j := range eight {
				eight[j] = least + word&mask
				word >>= width
			}
		}
	default:
		for i := range numbers {
			numbers[i] = r.at(i)
		}
	}
}

func (r *row) at(i int) uint64 {
	return r.least + bitsAt(r.bits, uint64(i)*uint64(r.width))&r.mask<<(r.scale&maxScale)
}

// bitsAt returns at least 57 bits of a bit string, which must have a word of bytes there.
func bitsAt(data []byte, bit uint64) uint64 {
	return binary.LittleEndian.Uint64(data[bit/8:]) >> (bit & 7)
}

func bytesFor(bitCount int) int { return (bitCount + 7) / 8 }
