package dense

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// A pattern is the bytes that all strings of a block have in the same places, such as
// the dashes of UUIDs. What is left of a string without them is its core.
//
//	the prefix      counted
//	the places      a varint, whose bit i stands for byte i after the prefix
//	their bytes     one for each place
const patternReach = 64 // after the prefix

type pattern struct {
	prefix, fixed []byte
	places        uint64
	gaps          []gap
}

// A gap is up to a word of bytes that are the core's, and lie before the pattern's last.
type gap struct {
	at, inCore, size int // the first is counted from the prefix
	// blank is the word there, with zeros for all gaps. Only appendBlank sets it.
	blank uint64
}

// span returns the bytes from the prefix to the end of the pattern.
func (p *pattern) span() int { return bits.Len64(p.places) }

func (p *pattern) size() int { return len(p.prefix) + len(p.fixed) }

// gapBytes returns the least that a core can have.
func (p *pattern) gapBytes() int { return p.span() - len(p.fixed) }

func (p *pattern) listGaps() {
	p.gaps = p.gaps[:0]
	inCore := 0
	for open := ^p.places & (1<<p.span() - 1); open != 0; {
		at := bits.TrailingZeros64(open)
		size := min(bits.TrailingZeros64(^(open >> at)), wordBytes)
		p.gaps = append(p.gaps, gap{at: at, inCore: inCore, size: size})
		inCore += size
		open &^= (1<<size - 1) << at
	}
}

// fit finds the pattern of strings that share prefixBytes, and have at least leastBytes.
func (p *pattern) fit(texts *Texts, prefixBytes, leastBytes int) {
	first := texts[0]
	p.prefix = append(p.prefix[:0], first[:prefixBytes]...)
	p.fixed = p.fixed[:0]
	p.places = 0
	for at := prefixBytes; at < min(leastBytes, prefixBytes+patternReach); at++ {
		if texts.agreeAt(at) {
			p.places |= 1 << (at - prefixBytes)
			p.fixed = append(p.fixed, first[at])
		}
	}
	p.listGaps()
}

func (p *pattern) append(dst []byte) []byte {
	dst = appendCounted(dst, p.prefix)
	dst = binary.AppendUvarint(dst, p.places)
	return append(dst, p.fixed...)
}

func (p *pattern) read(from *parts) {
	p.prefix = from.counted()
	p.places = from.uvarint()
	p.fixed = from.take(uint64(bits.OnesCount64(p.places)))
	p.listGaps()
}

// coreBytes returns how many of a string's first n bytes are its core's. They include the prefix.
func (p *pattern) coreBytes(n int) int {
	n -= len(p.prefix)
	return n - bits.OnesCount64(p.places&(1<<uint(n)-1))
}

// matches reports whether text has the pattern.
func (p *pattern) matches(text []byte) bool {
	rest, ok := bytes.CutPrefix(text, p.prefix)
	if !ok || len(rest) < p.span() {
		return false
	}
	places := p.places
	for _, b := range p.fixed {
		if rest[bits.TrailingZeros64(places)] != b {
			return false
		}
		places &= places - 1
	}
	return true
}

// appendCore appends the core of a string that matches, but for its first skip bytes.
func (p *pattern) appendCore(dst, text []byte, skip int) []byte {
	rest := text[len(p.prefix):]
	for i := range p.gaps {
		g := &p.gaps[i]
		if skipped := max(skip-g.inCore, 0); skipped < g.size {
			end := len(dst) + g.size - skipped
			dst = binary.LittleEndian.AppendUint64(dst, firstWord(rest[g.at+skipped:]))[:end]
		}
	}
	if tail := rest[max(p.span(), len(p.fixed)+skip):]; len(tail) > 0 {
		dst = append(dst, tail...)
	}
	return dst
}

// firstWord returns the first bytes of text, with zeros if it has too few.
func firstWord(text []byte) (word uint64) {
	if len(text) >= wordBytes {
		return binary.LittleEndian.Uint64(text)
	}
	for i, b := range text {
		word |= uint64(b) << (8 * i & 63)
	}
	return word
}

// appendBlank appends the pattern, with zeros in its gaps and a word of room after it.
func (p *pattern) appendBlank(dst []byte) []byte {
	dst = append(dst, p.prefix...)
	dst = slices.Grow(dst, p.span()+wordBytes)
	rest := dst[len(dst):][:p.span()+wordBytes]
	clear(rest)
	places := p.places
	for _, b := range p.fixed {
		rest[bits.TrailingZeros64(places)] = b
		places &= places - 1
	}
	for i := range p.gaps {
		p.gaps[i].blank = binary.LittleEndian.Uint64(rest[p.gaps[i].at:])
	}
	return dst[:len(dst)+p.span()]
}

// fill puts a core into what appendBlank or fill returned. The core must cover the gaps,
// and have capacity for a word more.
func (p *pattern) fill(text, core []byte) []byte {
	rest := text[len(p.prefix):]
	for i := range p.gaps {
		g := &p.gaps[i]
		word := binary.LittleEndian.Uint64(core[g.inCore : g.inCore+wordBytes])
		word &= math.MaxUint64 >> ((64 - 8*g.size) & 63)
		binary.LittleEndian.PutUint64(rest[g.at:g.at+wordBytes], word|g.blank)
	}
	return append(text[:len(p.prefix)+p.span()], core[p.gapBytes():]...)
}
