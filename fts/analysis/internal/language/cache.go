package language

import (
	"bytes"

	"github.com/zeebo/xxh3"
)

const (
	// The cache grows fourfold, four times: from 1.5 KiB to 384 KiB.
	cacheGrowth = 4
	minSlots    = 128
	maxSlots    = 32 << 10
	// textPerSlot is the bytes of entries for each slot, of which half may be used.
	textPerSlot = 8

	// A slot has the offset of an entry, below some bits of its hash. An empty one is 0.
	offsetBits = 18
	offsetMask = 1<<offsetBits - 1

	// maxCachedBytes leaves room for a term that is longer than its word.
	maxCachedBytes = 128
)

// An entry is these bytes, the word, and then the term, unless the word starts with it.
const (
	languageAt = iota
	wordSizeAt
	termStartAt // from the start of the word
	termSizeAt
	headerBytes
)

// Cache remembers the terms of recent words, in any languages. When it is full it starts
// afresh, and the common words are soon back. The zero value is ready.
type Cache struct {
	slots   []uint32
	text    []byte
	entries int
}

func hashOf(language byte, word []byte) uint64 { return xxh3.Hash(word) + uint64(language) }

// tagOf is never 0.
func tagOf(hash uint64) uint32 { return uint32(hash>>32)&^offsetMask | 1<<offsetBits }

func (c *Cache) find(hash uint64, language byte, word []byte) (term []byte, found bool) {
	if len(c.slots) == 0 {
		return nil, false
	}
	mask := uint64(len(c.slots) - 1)
	for i := hash & mask; c.slots[i] != 0; i = (i + 1) & mask {
		if c.slots[i]&^offsetMask != tagOf(hash) {
			continue
		}
		entry := c.text[c.slots[i]&offsetMask:]
		header, text := entry[:headerBytes], entry[headerBytes:]
		if header[languageAt] == language && bytes.Equal(text[:header[wordSizeAt]], word) {
			return text[header[termStartAt]:][:header[termSizeAt]], true
		}
	}
	return nil, false
}

func (c *Cache) add(hash uint64, language byte, word, term []byte) {
	if len(term) > maxCachedBytes {
		return
	}
	if 2*c.entries >= len(c.slots) || len(c.text)+headerBytes+len(word)+len(term) > cap(c.text) {
		c.startAfresh()
	}
	mask := uint64(len(c.slots) - 1)
	i := hash & mask
	for c.slots[i] != 0 {
		i = (i + 1) & mask
	}
	c.slots[i] = tagOf(hash) | uint32(len(c.text))
	c.entries++

	header := [headerBytes]byte{languageAt: language, wordSizeAt: byte(len(word)), termSizeAt: byte(len(term))}
	if bytes.HasPrefix(word, term) {
		term = nil
	} else {
		header[termStartAt] = byte(len(word))
	}
	c.text = append(c.text, header[:]...)
	c.text = append(c.text, word...)
	c.text = append(c.text, term...)
}

func (c *Cache) startAfresh() {
	c.entries = 0
	if len(c.slots) == maxSlots {
		clear(c.slots)
		c.text = c.text[:0]
		return
	}
	c.slots = make([]uint32, max(minSlots, cacheGrowth*len(c.slots)))
	c.text = make([]byte, 0, textPerSlot*len(c.slots))
}
