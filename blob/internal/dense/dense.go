// Package dense codes a block of 64 strings, with a document each, in fewer bits than the
// compact format's plain entries take where the strings are ids. Like things lie together:
//
//	mark        0x10 | kind of followers<<2 | kind of counted
//	followers   the set of entries whose document is one above that of the entry before
//	counted     the set of entries that have counts
//	pattern     what all the strings have; the rest of each is its core
//	alphabet    of the cores
//	shared      a row: the bytes that each core shares with the one before
//	lengths     a row: the bytes of each core
//	documents   a row, for the first entry and those that are not followers
//	positions   a row, for the entries without counts, if there are any and they have positions
//	counts      their size and bytes, if any entry has some; only the caller reads them
//	symbols     a bit string: what each core adds to what it shares
//
// docs/format-compact.md has every bit.
package dense

import (
	"encoding/binary"
	"math"
)

// Entries is the number in every block.
const Entries = 64

const (
	// No plain block starts with a mark, since its first string shares nothing.
	leastMark = 0x10
	mostMark  = 0x1f
	kindBits  = 2
	kindMask  = 1<<kindBits - 1

	// maxSymbols bounds the scratch of writers and readers. No block of ids has more.
	maxSymbols = 1 << 16

	wordBytes = 8
)

// Starts reports whether a block's entries are not plain.
func Starts(entries []byte) bool { return len(entries) > 0 && entries[0] >= leastMark }

// A set of entries has a bit for each. Its kind tells whether those are stored.
const (
	emptySet = iota
	fullSet
	storedSet
)

func kindOf(set uint64) byte {
	switch set {
	case 0:
		return emptySet
	case math.MaxUint64:
		return fullSet
	}
	return storedSet
}

func appendSet(dst []byte, set uint64) []byte {
	if kindOf(set) != storedSet {
		return dst
	}
	return binary.LittleEndian.AppendUint64(dst, set)
}

func appendCounted(dst, s []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}

// parts takes those of a block off its front. Once one is missing or out of range, bad is
// set and all give zero, so a caller may check once at the end.
type parts struct {
	rest []byte
	bad  bool
}

func (p *parts) fail() { *p = parts{bad: true} }

func (p *parts) byte() byte {
	if len(p.rest) == 0 {
		p.fail()
		return 0
	}
	b := p.rest[0]
	p.rest = p.rest[1:]
	return b
}

func (p *parts) uvarint() uint64 {
	v, n := binary.Uvarint(p.rest)
	if n <= 0 {
		p.fail()
		return 0
	}
	p.rest = p.rest[n:]
	return v
}

func (p *parts) take(n uint64) []byte {
	if n > uint64(len(p.rest)) {
		p.fail()
		return nil
	}
	taken := p.rest[:n]
	p.rest = p.rest[n:]
	return taken
}

func (p *parts) counted() []byte { return p.take(p.uvarint()) }

func (p *parts) set(kind byte) uint64 {
	switch kind {
	case emptySet:
		return 0
	case fullSet:
		return math.MaxUint64
	case storedSet:
		if stored := p.take(wordBytes); !p.bad {
			return binary.LittleEndian.Uint64(stored)
		}
	}
	p.fail()
	return 0
}
