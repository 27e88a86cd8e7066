package posting

import (
	"math"
	"math/bits"
)

// A tail is fewer postings than fill a block. Most lists are nothing else, and
// their gaps are too uneven for one width, so it uses exponential Golomb codes:
//
//	gap order | freq order<<5 (1) | gaps less one | frequencies less one
//
// The stored freq order is one more than the true one, or zero when every
// frequency is 1 and none is stored.
const (
	freqOrderShift = 5
	maxGapOrder    = 1<<freqOrderShift - 1
	maxFreqOrder   = 6
	maxCodeBytes   = (2*maxWidth + 1 + 7) / 8 // zeros, a one and the low bits
)

// MaxTailBytes bounds the size of a tail.
const MaxTailBytes = 1 + 2*BlockSize*maxCodeBytes

// AppendTail appends ascending documents, none below floor, and frequencies.
// Their numbers may differ: a caller who keeps a list's first document elsewhere
// leaves it out.
func AppendTail(dst []byte, docs, freqs []uint32, floor uint32) []byte {
	var gapBits, freqBits int
	next := floor
	for _, doc := range docs {
		gapBits += bits.Len32(doc - next)
		next = doc + 1
	}
	for _, freq := range freqs {
		freqBits += bits.Len32(freq - 1)
	}
	gapOrder := golombOrder(gapBits, len(docs), maxGapOrder)
	freqOrder := golombOrder(freqBits, len(freqs), maxFreqOrder)
	header := byte(gapOrder)
	if freqBits > 0 {
		header |= byte(freqOrder+1) << freqOrderShift
	} else {
		freqs = nil
	}

	w, buf := startBits(append(dst, header), (len(docs)+len(freqs))*maxCodeBytes)
	for _, doc := range docs {
		w = w.putGolomb(buf, doc-floor, gapOrder)
		floor = doc + 1
	}
	for _, freq := range freqs {
		w = w.putGolomb(buf, freq-1, freqOrder)
	}
	return w.finish(buf)
}

// golombOrder picks an order from the values' mean bit length.
func golombOrder(totalBits, n, most int) uint {
	if n == 0 {
		return 0
	}
	return uint(min(max(totalBits-n/2, 0)/n, most))
}

// putGolomb writes v + 2^order, a number of m + 1 bits, as m - order zeros, a
// one, and its low m bits.
func (w bitWriter) putGolomb(buf []byte, v uint32, order uint) bitWriter {
	x := uint64(v) + 1<<(order&63)
	m := uint(bits.Len64(x)) - 1
	zeros := (m - order) & 63
	code := (x^1<<(m&63))<<1 | 1
	if zeros+m >= maxPutBits {
		w = w.put(buf, 0, zeros)
		zeros = 0
	}
	return w.put(buf, code<<zeros, zeros+m+1)
}

// ReadTail fills docs and freqs from what AppendTail wrote, and returns the rest
// of src. The documents are sure to ascend from floor.
func ReadTail(docs, freqs []uint32, src []byte, floor uint32) (rest []byte, err error) {
	bit, err := ReadTailDocs(docs, src, floor)
	if err != nil {
		return nil, err
	}
	return ReadTailFreqs(freqs, src, bit)
}

// ReadTailDocs is the first half of ReadTail. It returns the bit of src where the second starts.
func ReadTailDocs(docs []uint32, src []byte, floor uint32) (freqsAt uint, err error) {
	if len(src) == 0 {
		return 0, ErrCorrupt
	}
	const headerBits = 8
	bit, ok := readGolombs(docs, src, headerBits, uint(src[0]&maxGapOrder))
	next := uint64(floor)
	for i, gap := range docs {
		next += uint64(gap) + 1
		docs[i] = uint32(next - 1)
	}
	if !ok || int(bit+7)/8 > len(src) || next > math.MaxUint32+1 {
		return 0, ErrCorrupt
	}
	return bit, nil
}

// ReadTailFreqs is the second half of ReadTail. It takes the same src as the first.
func ReadTailFreqs(freqs []uint32, src []byte, bit uint) (rest []byte, err error) {
	ok := len(src) > 0
	if ok && src[0]>>freqOrderShift > 0 {
		bit, ok = readGolombs(freqs, src, bit, uint(src[0]>>freqOrderShift)-1)
	} else {
		clear(freqs)
	}
	for i := range freqs {
		freqs[i]++
	}
	size := int(bit+7) / 8
	if !ok || size > len(src) {
		return nil, ErrCorrupt
	}
	return src[size:], nil
}
