package fts

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"math/rand/v2"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/token"
)

// vocabulary interns the terms of all columns, and counts them in one cell at a
// time. It holds no pointers, so the garbage collector never looks into it.
type vocabulary struct {
	// terms is indexed by term id. The first is no term, so that an empty slot
	// leads to something that matches no token.
	terms []term
	// slots is an open-addressed table of hash<<32 | id, at most half full.
	slots []uint64
	shift uint // from a hash to its slot
	// long holds the terms that do not fit their heads.
	long []byte
	// inCell lists the terms whose freq is not zero.
	inCell []uint32

	// Random seeds keep any text from filling one chain of slots. No byte of a
	// blob depends on them.
	seeds [2]uint64
	keys  []key
}

const headBytes = 16

// term fills half a cache line.
type term struct {
	head    [headBytes]byte // padded with zeros
	shape   uint32          // its lane column<<16 | its length
	freq    uint32          // in the cell being counted
	docFreq uint32
	longAt  uint32
}

func (t *term) column() int { return int(t.shape >> 16) }

// key is a token, ready to be looked up.
type key struct {
	low, high uint64
	shape     uint32
	hash      uint32
	guess     uint32 // the term in its slot
	warm      uint32 // takes a load whose only purpose is to fetch that term
}

func (k *key) matchesHead(t *term) bool {
	return (k.low^binary.LittleEndian.Uint64(t.head[:]))|(k.high^binary.LittleEndian.Uint64(t.head[8:]))|uint64(k.shape^t.shape) == 0
}

func (k *key) isLong() bool { return uint16(k.shape) > headBytes }

// headMasks keep the first n bytes of two words.
var headMasks = func() (masks [headBytes + 1][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

func newVocabulary() vocabulary {
	return vocabulary{seeds: [2]uint64{rand.Uint64(), rand.Uint64()}}
}

func (v *vocabulary) text(id uint32) []byte { return v.textOf(&v.terms[id]) }

func (v *vocabulary) textOf(t *term) []byte {
	if n := uint32(uint16(t.shape)); n > headBytes {
		return v.long[t.longAt:][:n]
	}
	return t.head[:uint16(t.shape)]
}

// prepare hashes a batch of tokens and fetches their likely terms. With that
// apart from the branches of counting, the cache misses overlap.
func (v *vocabulary) prepare(column int, text []byte, spans []token.Span) []key {
	if len(spans) > cap(v.keys) {
		v.keys = make([]key, min(2*len(spans), token.BatchTokens))
	}
	keys := v.keys[:len(spans)]
	seed0, seed1, columnBits := v.seeds[0], v.seeds[1], uint32(column)<<16
	for i, s := range spans {
		n := uint32(s.End - s.Start)
		head, mask := (*[headBytes]byte)(text[s.Start:]), &headMasks[min(n, headBytes)]
		k := &keys[i]
		low, high := binary.LittleEndian.Uint64(head[:])&mask[0], binary.LittleEndian.Uint64(head[8:])&mask[1]
		k.low, k.high, k.shape = low, high, columnBits|n
		a, b := bits.Mul64(low^seed0, high^seed1)
		k.hash = uint32((a ^ b + uint64(k.shape)) * 0x9e3779b97f4a7c15 >> 32)
	}
	for i := range keys {
		if k := &keys[i]; k.isLong() {
			k.hash ^= uint32(xxh3.HashSeed(text[spans[i].Start:spans[i].End], seed0))
		}
	}
	slots, terms, shift := v.slots, v.terms, v.shift&31
	for i := range keys {
		k := &keys[i]
		k.guess = uint32(slots[k.hash>>shift])
		k.warm = terms[k.guess].shape
	}
	return keys
}

// count adds a batch of tokens to the cell. There must be room for all to be new.
func (v *vocabulary) count(column int, text []byte, spans []token.Span) {
	keys := v.prepare(column, text, spans)
	terms, inCell, n := v.terms[:cap(v.terms)], v.inCell[:cap(v.inCell)], len(v.inCell)
	for i := range keys {
		k := &keys[i]
		id := k.guess
		if !k.matchesHead(&terms[id]) || k.isLong() {
			id = v.intern(k, text[spans[i].Start:spans[i].End])
		}
		// Without a branch: whether a term is new to the cell is a coin toss.
		t := &terms[id]
		inCell[n] = id
		n += int((uint64(t.freq) - 1) >> 63)
		t.freq++
	}
	v.inCell = inCell[:n]
}

// countSome is count for only the tokens of a class, and for at most maxTerms
// different ones. It returns how many were left out for being over that.
func (v *vocabulary) countSome(column int, text []byte, spans []token.Span, class hashClass, maxTerms int) (capped int) {
	keys := v.prepare(column, text, spans)
	for i := range keys {
		k, word := &keys[i], text[spans[i].Start:spans[i].End]
		if !class.has(k.hash) {
			continue
		}
		if len(v.inCell) == maxTerms {
			if id, _ := v.find(k, word); v.terms[id].freq == 0 {
				capped++
				continue
			}
		}
		id := v.intern(k, word)
		if v.terms[id].freq++; v.terms[id].freq == 1 {
			v.inCell = append(v.inCell, id)
		}
	}
	return capped
}

// find returns a token's term, or zero, and the slot where the search ended.
func (v *vocabulary) find(k *key, word []byte) (id uint32, slot int) {
	for slot = int(k.hash >> (v.shift & 31)); ; slot = (slot + 1) & (len(v.slots) - 1) {
		entry := v.slots[slot]
		if id = uint32(entry); id == 0 {
			return 0, slot
		}
		if uint32(entry>>32) == k.hash && k.matchesHead(&v.terms[id]) && (!k.isLong() || bytes.Equal(v.text(id), word)) {
			return id, slot
		}
	}
}

func (v *vocabulary) intern(k *key, word []byte) uint32 {
	id, slot := v.find(k, word)
	if id != 0 {
		// Common terms so come to sit where prepare guesses.
		home := k.hash >> (v.shift & 31)
		v.slots[home], v.slots[slot] = v.slots[slot], v.slots[home]
		return id
	}
	id = uint32(len(v.terms))
	v.slots[slot] = uint64(k.hash)<<32 | uint64(id)
	v.terms = append(v.terms, term{shape: k.shape, longAt: uint32(len(v.long))})
	head := &v.terms[id].head
	binary.LittleEndian.PutUint64(head[:], k.low)
	binary.LittleEndian.PutUint64(head[8:], k.high)
	if k.isLong() {
		v.long = append(v.long, word...)
	}
	return id
}

// forgetCell drops the counts of the cell. Its new terms stay, in no document.
func (v *vocabulary) forgetCell() {
	for _, id := range v.inCell {
		v.terms[id].freq = 0
	}
	v.inCell = v.inCell[:0]
}

// resizeSlots takes a power of two.
func (v *vocabulary) resizeSlots(size int) {
	slots, shift := mem.Make[uint64](size), uint(32-bits.TrailingZeros(uint(size)))
	for _, entry := range v.slots {
		if entry == 0 {
			continue
		}
		slot := int(entry >> 32 >> shift)
		for slots[slot] != 0 {
			slot = (slot + 1) & (size - 1)
		}
		slots[slot] = entry
	}
	mem.Free(&v.slots)
	v.slots, v.shift = slots, shift
}

func (v *vocabulary) clear() {
	clear(v.slots)
	v.terms, v.long, v.inCell = v.terms[:0], v.long[:0], v.inCell[:0]
}

func (v *vocabulary) free() {
	mem.Free(&v.terms)
	mem.Free(&v.slots)
	mem.Free(&v.long)
	mem.Free(&v.inCell)
}

// hashClass is the tokens whose hashes agree with value under mask. The zero
// value has them all.
type hashClass struct{ mask, value uint32 }

func (c hashClass) has(hash uint32) bool { return hash&c.mask == c.value }

func (c hashClass) split() [2]hashClass {
	mask := c.mask<<1 | 1
	return [2]hashClass{{mask, c.value}, {mask, c.value | (c.mask + 1)}}
}
