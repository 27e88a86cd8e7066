package fts

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"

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
	// hot caches the slots of short terms that were seen lately. It fits the
	// CPU's cache, while among the slots each common term has a page to itself.
	hot []uint64
	// long holds the terms that do not fit their heads.
	long []byte
	// inCell lists the terms whose freq is not zero.
	inCell []uint32

	// Random seeds keep any text from filling one chain of slots. No byte of a
	// blob depends on them.
	seeds [2]uint64
	keys  []key
	// missed lists the keys that hot did not know.
	missed [token.BatchTokens]uint16
}

const (
	headBytes   = 16
	maxHotSlots = 32 << 10
	columnShift = 16 // in the shape of a term
)

// term fills half a cache line.
type term struct {
	head    [headBytes]byte // padded with zeros
	shape   uint32          // its lane column<<columnShift | its length
	freq    uint32          // in the cell being counted
	docFreq uint32
	longAt  uint32
}

func (t *term) column() int { return int(t.shape >> columnShift) }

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

// count adds a batch of tokens to the cell. There must be room for all to be new. It
// returns their keys, each with its term as its guess.
//
// It goes over the batch several times, so that cache misses overlap.
func (v *vocabulary) count(column int, text []byte, spans []token.Span) []key {
	keys := v.makeKeys(column, text, spans)
	missed := v.missed[:v.countHot(keys)]
	v.internMissed(keys, missed, text, spans)
	for _, i := range missed {
		v.countOne(keys[i].guess)
	}
	return keys
}

// lookUp makes each key's term its guess, and counts none. There must be room for all to be new.
func (v *vocabulary) lookUp(keys []key, text []byte, spans []token.Span) {
	var missed int
	for i := range keys {
		v.missed[missed%token.BatchTokens] = uint16(i)
		if k := &keys[i]; !k.matchesHead(&v.terms[k.guess]) {
			missed++
		}
	}
	v.internMissed(keys, v.missed[:missed], text, spans)
}

func (v *vocabulary) internMissed(keys []key, missed []uint16, text []byte, spans []token.Span) {
	for _, i := range missed {
		keys[i].finishHash(v, text, spans[i])
	}
	v.fetchMissed(keys, missed)
	for _, i := range missed {
		k := &keys[i]
		k.guess = v.intern(k, text[spans[i].Start:spans[i].End])
		if !k.isLong() {
			v.hot[int(k.hash)&(len(v.hot)-1)] = slotOf(k.hash, k.guess)
		}
	}
}

// countHot counts the keys whose guess is right, and returns how many are left.
func (v *vocabulary) countHot(keys []key) int {
	terms := v.terms
	inCell := v.inCell[:cap(v.inCell)]
	n := len(v.inCell)
	var missed uint
	for i := range keys {
		k := &keys[i]
		id := k.guess
		t := &terms[id]
		if !k.matchesHead(t) {
			v.missed[missed%token.BatchTokens] = uint16(i)
			missed++
			continue
		}
		// Whether a term is new to the cell is a coin toss, so that is no branch.
		freq := t.freq
		inCell[n] = id
		t.freq = freq + 1
		n += oneIfZero(freq)
	}
	v.inCell = inCell[:n]
	return int(missed)
}

// fetchMissed brings into the cache the terms that the slots of keys lead to.
func (v *vocabulary) fetchMissed(keys []key, missed []uint16) {
	slots := v.slots
	for _, i := range missed {
		k := &keys[i]
		slot := int(k.hash >> (v.shift & 31))
		for slots[slot] != 0 && uint32(slots[slot]>>32) != k.hash {
			slot = (slot + 1) & (len(slots) - 1)
		}
		k.guess = uint32(slots[slot])
	}
	// No branch comes between these loads, so all of them overlap.
	for _, i := range missed {
		keys[i].guess = v.terms[keys[i].guess].freq // stored only to keep the load
	}
}

func (v *vocabulary) countOne(id uint32) {
	t := &v.terms[id]
	n := len(v.inCell)
	v.inCell = append(v.inCell, id)[:n+oneIfZero(t.freq)] // kept only if new to the cell
	t.freq++
}

// oneIfZero takes no branch: only zero borrows from the top bit.
func oneIfZero(n uint32) int { return int((uint64(n) - 1) >> 63) }

func slotOf(hash, id uint32) uint64 { return uint64(hash)<<32 | uint64(id) }

// tokenFilter picks the tokens of a cell that count.
type tokenFilter struct {
	class hashClass
	// A term that is new to the cell is left out once the cell has maxTerms, and
	// from token number newBefore on.
	maxTerms  int
	newBefore int64
	// capped counts those tokens in this class. For a huge cell, cappedInAll has
	// their number in all classes.
	capped, cappedInAll int64
	// firsts, if set, is given the number of each token that is new to the cell.
	firsts *bitSet
}

const noCap = -1

func (f *tokenFilter) passesAll() bool {
	return f.class.mask == 0 && f.maxTerms == noCap && f.newBefore == math.MaxInt64 && f.firsts == nil
}

// countSome is count for only the tokens that pass a filter. The first of the batch
// has the given number in its cell. The guess of a key that was left out is zero.
func (v *vocabulary) countSome(column int, text []byte, spans []token.Span, first int64, f *tokenFilter) []key {
	keys := v.makeKeys(column, text, spans)
	for i := range keys {
		k := &keys[i]
		word := text[spans[i].Start:spans[i].End]
		number := first + int64(i)
		k.guess = 0
		k.finishHash(v, text, spans[i])
		if !f.class.has(k.hash) {
			continue
		}
		if len(v.inCell) == f.maxTerms || number >= f.newBefore {
			if id, _ := v.find(k, word); v.terms[id].freq == 0 {
				f.capped++
				continue
			}
		}
		id := v.intern(k, word)
		if f.firsts != nil && v.terms[id].freq == 0 {
			f.firsts.set(number)
		}
		v.countOne(id)
		k.guess = id
	}
	return keys
}

// find returns a token's term, or zero, and the slot where the search ended.
func (v *vocabulary) find(k *key, word []byte) (id uint32, slot int) {
	for slot = int(k.hash >> (v.shift & 31)); ; slot = (slot + 1) & (len(v.slots) - 1) {
		entry := v.slots[slot]
		id = uint32(entry)
		if id == 0 {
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
		return id
	}
	id = uint32(len(v.terms))
	v.slots[slot] = slotOf(k.hash, id)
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
	if len(v.hot) < min(size, maxHotSlots) {
		v.hot = make([]uint64, min(size, maxHotSlots))
	}
}

func (v *vocabulary) clear() {
	clear(v.slots)
	clear(v.hot)
	v.terms, v.long, v.inCell = v.terms[:0], v.long[:0], v.inCell[:0]
}

func (v *vocabulary) free() {
	mem.Free(&v.terms)
	mem.Free(&v.slots)
	mem.Free(&v.long)
	mem.Free(&v.inCell)
}
