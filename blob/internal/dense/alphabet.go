package dense

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
)

// An alphabet is 2^width different bytes. A symbol is the rank of one of them, in width bits.
//
//	width                                  one byte, from 0 to 8
//	runs, until they have enough bytes     the first byte and the last of each, ascending
const (
	byteValues     = 256
	maxSymbolWidth = 8
	vectorBytes    = 32
)

// A step is a run, as the kernels take it: what is at least from gains rise, modulo 256.
// All the steps together lead from a byte to its symbol, or back.
type step struct{ from, rise byte }

// alphabetWriter finds the alphabet of some text, and codes the text in it.
type alphabetWriter struct {
	has   [byteValues]byte // 0 or 1
	width uint
	set   [byteValues / 64]uint64

	// These are for the set that listed has. The next block mostly has the same.
	listed [byteValues / 64]uint64
	ranks  [byteValues]byte
	runs   []byte
	steps  []step
}

// fit finds the narrowest alphabet that has every byte of text.
func (a *alphabetWriter) fit(text []byte) {
	has := &a.has
	clear(has[:])
	for len(text) >= vectorBytes {
		for some := text[:vectorBytes]; len(some) >= 4; some = some[4:] {
			has[some[0]], has[some[1]], has[some[2]], has[some[3]] = 1, 1, 1, 1
		}
		text = text[vectorBytes:]
		text = text[skipKnown(has, text):]
	}
	for _, b := range text {
		has[b] = 1
	}
	members := 0
	for i := range a.set {
		a.set[i] = bitsOf((*[64]byte)(has[64*i:]))
		members += bits.OnesCount64(a.set[i])
	}
	a.width = uint(bits.Len(uint(max(members, 1) - 1)))
}

// bitsOf returns a bit for each of some bytes that are 0 or 1.
func bitsOf(marks *[64]byte) (set uint64) {
	const gather = 0x0102040810204080 // moves the low bit of each byte into the top byte
	for at := 0; at < len(marks); at += wordBytes {
		set |= binary.LittleEndian.Uint64(marks[at:]) * gather >> 56 << at
	}
	return set
}

func (a *alphabetWriter) append(dst []byte) []byte {
	if a.set != a.listed || len(a.runs) == 0 {
		a.fillUp()
		a.list()
		a.listed = a.set
	}
	return append(append(dst, byte(a.width)), a.runs...)
}

// fillUp gives every symbol a meaning, so that a reader need check none. It takes the
// bytes after the first member, which joins runs.
func (a *alphabetWriter) fillUp() {
	missing := 1 << a.width
	for _, word := range a.set {
		missing -= bits.OnesCount64(word)
	}
	for b := byte(bytes.IndexByte(a.has[:], 1)); missing > 0; b++ {
		missing -= int(1 - a.has[b])
		a.has[b] = 1
	}
}

func (a *alphabetWriter) list() {
	a.runs = a.runs[:0]
	a.steps = a.steps[:0]
	var rank, risen byte
	for at := 0; at < byteValues; at += 64 {
		for word := bitsOf((*[64]byte)(a.has[at:])); word != 0; word &= word - 1 {
			b := byte(at + bits.TrailingZeros64(word))
			if b == 0 || a.has[b-1] == 0 {
				a.runs = append(a.runs, b, b)
				a.steps = append(a.steps, step{from: b, rise: rank - b - risen})
				risen = rank - b
			}
			a.runs[len(a.runs)-1] = b
			a.ranks[b] = rank
			rank++
		}
	}
}

// appendSymbols appends the text that fit was given, as a bit string. It comes after append.
func (a *alphabetWriter) appendSymbols(dst, text []byte) []byte {
	size := bytesFor(len(text) * int(a.width))
	dst = slices.Grow(dst, size+wordBytes)
	out := dst[len(dst):][:size+wordBytes]
	done := packSome(out, text, a.steps, a.width)
	a.pack(out[done/8*int(a.width):], text[done:])
	return dst[:len(dst)+size]
}

// pack may write a word past the symbols.
func (a *alphabetWriter) pack(out, text []byte) {
	ranks, width := &a.ranks, a.width&15
	for ; len(text) >= wordBytes; text = text[wordBytes:] { // eight symbols fill whole bytes
		word := uint64(ranks[text[7]])
		word = word<<width | uint64(ranks[text[6]])
		word = word<<width | uint64(ranks[text[5]])
		word = word<<width | uint64(ranks[text[4]])
		word = word<<width | uint64(ranks[text[3]])
		word = word<<width | uint64(ranks[text[2]])
		word = word<<width | uint64(ranks[text[1]])
		word = word<<width | uint64(ranks[text[0]])
		binary.LittleEndian.PutUint64(out, word)
		out = out[width:]
	}
	var word uint64
	for _, b := range slices.Backward(text) {
		word = word<<width | uint64(ranks[b])
	}
	binary.LittleEndian.PutUint64(out, word)
}

// alphabet reads one, and the symbols that are in it. A word of any bytes must follow those.
type alphabet struct {
	members [byteValues]byte
	steps   []step
	width   uint64
	mask    byte
}

var everyByte = func() (all [byteValues]byte) {
	for b := range all {
		all[b] = byte(b)
	}
	return all
}()

func (a *alphabet) read(p *parts) {
	if a.width = uint64(p.byte()); a.width > maxSymbolWidth {
		p.fail()
		return
	}
	a.mask = byte(1<<a.width - 1)
	a.steps = a.steps[:0]
	size := 1 << a.width
	for rank, floor := 0, 0; rank < size; {
		first := int(p.byte())
		end := int(p.byte()) + 1
		if p.bad || first < floor || end <= first || rank+end-first > size {
			p.fail()
			return
		}
		a.steps = append(a.steps, step{from: byte(rank), rise: byte(first - floor)})
		rank += copy(a.members[rank:], everyByte[first:end])
		floor = end
	}
}

// byteAt returns what the symbol at a bit of data stands for.
func (a *alphabet) byteAt(data []byte, bit uint64) byte {
	return a.members[byte(bitsAt(data, bit))&a.mask]
}

// appendAllText appends what the first count symbols of data stand for.
func (a *alphabet) appendAllText(dst, data []byte, count int) []byte {
	dst = slices.Grow(dst, count+wordBytes)
	done := unpackSome(dst[len(dst):][:count], data, a.steps, uint(a.width))
	return a.appendText(dst[:len(dst)+done], data, uint64(done)*a.width, count-done)
}

// appendText appends what count symbols stand for, from a bit of data on.
func (a *alphabet) appendText(dst, data []byte, bit uint64, count int) []byte {
	dst = slices.Grow(dst, count+wordBytes)
	members, width, mask := &a.members, a.width&15, a.mask
	for out := dst[len(dst):][:count+wordBytes-1]; len(out) >= wordBytes; out = out[wordBytes:] {
		word := bitsAt(data, bit)
		bit += wordBytes * width
		out[0] = members[byte(word)&mask]
		word >>= width
		out[1] = members[byte(word)&mask]
		word >>= width
		out[2] = members[byte(word)&mask]
		word >>= width
		out[3] = members[byte(word)&mask]
		word >>= width
		out[4] = members[byte(word)&mask]
		word >>= width
		out[5] = members[byte(word)&mask]
		word >>= width
		out[6] = members[byte(word)&mask]
		word >>= width
		out[7] = members[byte(word)&mask]
	}
	return dst[:len(dst)+count]
}
