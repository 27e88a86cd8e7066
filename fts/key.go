package fts

import (
	"encoding/binary"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/internal/token"
)

// key is a token, ready to be looked up.
type key struct {
	low, high uint64 // its head
	shape     uint32 // as in term
	hash      uint32
	guess     uint32 // the term that it probably is, or zero
	_         uint32
}

// headMasks keep the first n bytes of two words.
var headMasks = func() (masks [headBytes + 1][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

// matchesHead joins three comparisons into one branch.
func (k *key) matchesHead(t *term) bool {
	return (k.low^binary.LittleEndian.Uint64(t.head[:]))|
		(k.high^binary.LittleEndian.Uint64(t.head[8:]))|
		uint64(k.shape^t.shape) == 0
}

func (k *key) isLong() bool { return uint16(k.shape) > headBytes }

// finishHash adds to the hash of a long token's head that of its whole text.
func (k *key) finishHash(v *vocabulary, text []byte, s token.Span) {
	if k.isLong() {
		k.hash ^= uint32(xxh3.HashSeed(text[s.Start:s.End], v.seeds[0]))
	}
}

func (v *vocabulary) makeKeys(column int, text []byte, spans []token.Span) []key {
	keys := v.keysFor(len(spans))
	v.fill(keys, column, text, spans)
	return keys
}

func (v *vocabulary) keysFor(tokens int) []key {
	if tokens > cap(v.keys) {
		v.keys = make([]key, min(2*tokens, token.BatchTokens))
	}
	return v.keys[:tokens]
}

func (v *vocabulary) fill(keys []key, column int, text []byte, spans []token.Span) {
	if len(spans) > 0 {
		_ = text[int(spans[len(spans)-1].Start)+headBytes-1] // the kernel checks no bounds
		fillKeys(v, keys[:len(spans)], text, spans, uint32(column)<<columnShift)
	}
}

// fillKeysPortable hashes each token's head, and guesses its term from v.hot.
func fillKeysPortable(v *vocabulary, keys []key, text []byte, spans []token.Span, columnBits uint32) {
	for i, s := range spans {
		n := uint32(s.End - s.Start)
		head := (*[headBytes]byte)(text[s.Start:])
		mask := &headMasks[min(n, headBytes)]
		k := key{
			low:   binary.LittleEndian.Uint64(head[:]) & mask[0],
			high:  binary.LittleEndian.Uint64(head[8:]) & mask[1],
			shape: columnBits | n,
		}
		a, b := bits.Mul64(k.low^v.seeds[0], (k.high^v.seeds[1])+uint64(k.shape))
		k.hash = uint32(a ^ b)
		if slot := v.hot[int(k.hash)&(len(v.hot)-1)]; uint32(slot>>32) == k.hash {
			k.guess = uint32(slot)
		}
		keys[i] = k
	}
}
