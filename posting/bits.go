package posting

import (
	"encoding/binary"
	"slices"
)

// maxPutBits is the most bits that are written or read at once: a word, less the
// byte that may be begun.
const maxPutBits = 64 - 8

// bitWriter appends bits, low bit first. Its methods take and return it by
// value, which lets the compiler keep it in registers.
type bitWriter struct {
	pending uint64
	filled  uint // bits in pending, under 8 between calls
	at      int
}

// startBits returns a writer at the end of dst, and dst with room for size more
// bytes, to be handed to the writer's methods.
func startBits(dst []byte, size int) (bitWriter, []byte) {
	w := bitWriter{at: len(dst)}
	dst = slices.Grow(dst, size+8)
	return w, dst[:cap(dst)]
}

// put writes the value v of n bits, at most maxPutBits.
func (w bitWriter) put(buf []byte, v uint64, n uint) bitWriter {
	w.pending |= v << (w.filled & 63)
	w.filled += n
	binary.LittleEndian.PutUint64(buf[w.at:], w.pending)
	return bitWriter{
		pending: w.pending >> (w.filled & 56), // less its whole bytes
		filled:  w.filled & 7,
		at:      w.at + int(w.filled>>3),
	}
}

// finish pads the last byte with zeros, and returns all that was written.
func (w bitWriter) finish(buf []byte) []byte {
	return buf[:w.at+int(w.filled+7)>>3]
}

// bitsAt returns more than maxPutBits bits of src from a bit offset on. Past the end
// of src they are zero.
func bitsAt(src []byte, bit uint) uint64 {
	if at := bit >> 3; at+8 <= uint(len(src)) {
		return binary.LittleEndian.Uint64(src[at:]) >> (bit & 7)
	}
	return lastBits(src, bit)
}

func lastBits(src []byte, bit uint) (v uint64) {
	for at := len(src) - 1; at >= int(bit>>3); at-- {
		v = v<<8 | uint64(src[at])
	}
	return v >> (bit & 7)
}

func lowBits(v uint64, n uint) uint64 { return v & (1<<(n&63) - 1) }
