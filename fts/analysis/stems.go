package analysis

import (
	"encoding/binary"

	"github.com/blevesearch/snowballstem"
	snowball "github.com/blevesearch/snowballstem/english"
)

const (
	// maxStemmedBytes is more than any word in common use has.
	maxStemmedBytes = 24

	// The cache grows fourfold, four times: from 1.5 KiB to 384 KiB.
	stemGrowthBits = 2
	stemGrowths    = 4
	minStemSets    = 24
	maxStemSets    = minStemSets << (stemGrowths * stemGrowthBits)
)

// stemCache remembers the stems of recent words. The zero value is ready.
type stemCache struct {
	sets   []stemSet
	misses int // since the cache last grew
	env    snowballstem.Env
	text   [maxStemmedBytes + maxEndingBytes]byte
}

// stemSet fills one cache line. The entry last used comes first.
type stemSet [2]stemEntry

// stemEntry holds a stem as the start of its word and a new ending.
type stemEntry struct {
	word       wordKey
	ending     [maxEndingBytes]byte
	kept, size uint8
}

// The stemmer writes at most three letters of its own.
const maxEndingBytes = 4

// wordKey is a word, padded with zeros.
type wordKey struct{ a, b, c uint64 }

// stem returns the stem of an English word, nothing for a stop word, and any
// other token as it is. The result is valid until the next call.
func (c *stemCache) stem(token []byte) []byte {
	if len(token) > maxStemmedBytes || token[len(token)-1] <= '9' {
		return token
	}
	key := c.keyOf(token)
	if (key.a|key.b|key.c)&highBits != 0 {
		return token
	}
	entry := c.find(key)
	if entry == nil {
		entry = c.insert(key, string(token))
	}
	if entry.kept == entry.size {
		return token[:entry.size]
	}
	copy(c.text[:], token)
	*(*[maxEndingBytes]byte)(c.text[entry.kept:]) = entry.ending
	return c.text[:entry.size]
}

// keyOf reads past the end of the token, where it can, and masks that off.
func (c *stemCache) keyOf(token []byte) wordKey {
	if cap(token) < maxStemmedBytes {
		token = append(c.text[:0], token...)
	}
	text := token[:maxStemmedBytes]
	mask := keyMask[maxStemmedBytes-len(token):][:maxStemmedBytes]
	le := binary.LittleEndian
	return wordKey{
		le.Uint64(text) & le.Uint64(mask),
		le.Uint64(text[8:]) & le.Uint64(mask[8:]),
		le.Uint64(text[16:]) & le.Uint64(mask[16:]),
	}
}

var keyMask = func() (mask [2 * maxStemmedBytes]byte) {
	for i := range maxStemmedBytes {
		mask[i] = 0xff
	}
	return mask
}()

func (c *stemCache) setOf(key wordKey) *stemSet {
	const golden = 0x9e3779b97f4a7c15
	hash := (key.a ^ (key.b+key.c)*golden) * golden
	// Scaling the top half of the hash to the number of sets spares a division.
	return &c.sets[((hash>>32)*uint64(len(c.sets)))>>32]
}

func (c *stemCache) find(key wordKey) *stemEntry {
	if len(c.sets) == 0 {
		return nil
	}
	set := c.setOf(key)
	if set[0].word != key {
		if set[1].word != key {
			return nil
		}
		set[0], set[1] = set[1], set[0]
	}
	return &set[0]
}

func (c *stemCache) insert(key wordKey, word string) *stemEntry {
	if len(c.sets) < maxStemSets {
		c.misses++
		if c.misses > len(c.sets) {
			c.sets = make([]stemSet, max(minStemSets, len(c.sets)<<stemGrowthBits))
			c.misses = 0
		}
	}
	set := c.setOf(key)
	set[1] = set[0]
	set[0] = stemEntry{word: key}
	entry := &set[0]
	if isStopWord(word) {
		return entry
	}
	c.env.SetCurrent(word)
	snowball.Stem(&c.env)
	stem := c.env.Current()
	kept := 0
	for kept < min(len(stem), len(word)) && stem[kept] == word[kept] {
		kept++
	}
	endingBytes := copy(entry.ending[:], stem[kept:])
	entry.kept = uint8(kept)
	entry.size = uint8(kept + endingBytes)
	return entry
}
