// Package sortx puts terms and postings in the order of a term stream: terms by
// radix sort, postings by counting sort, and whole streams by k-way merge.
//
// [LexOrder] ranks the terms. Given those ranks, [Count], [Place] and [Scatter]
// turn each [Triple] into a [Pair] in its final place. A [Merger] joins streams
// that were sorted apart.
package sortx

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/ftsblob/ftsblob/internal/mem"
)

// LexOrderBytes is the memory that LexOrder takes for each id.
const LexOrderBytes = 2 * entryBytes

const (
	entryBytes = 3 * 4
	// maxInsertionSort is the most entries that are quicker to sort without a radix.
	maxInsertionSort = 32
	// maxUncheckedEntries is the most that are sorted without a look at the context.
	maxUncheckedEntries = 4096
)

// LexOrder sorts ids by their terms, which must all differ, in byte order. The
// place of an id is then its lex rank.
func LexOrder(ctx context.Context, ids []uint32, term func(id uint32) []byte) error {
	work := mem.Make[entry](2 * len(ids))
	defer mem.Free(&work)
	entries, spare := work[:len(ids)], work[len(ids):]
	for i, id := range ids {
		entries[i].id = id
	}
	s := lexSorter{ctx: ctx, term: term}
	s.sortFrom(entries, spare, 0)
	for i := range ids {
		ids[i] = entries[i].id
	}
	return ctx.Err()
}

// entry carries a piece of its term, so that sorting seldom has to look there.
type entry struct {
	high, low uint32 // a uint64 would pad it to 16 bytes
	id        uint32
}

func (e entry) key() uint64 { return uint64(e.high)<<32 | uint64(e.low) }

// keyBytes is how much of a term a key holds.
const keyBytes = 7

// sortKey returns a number that orders terms by their first keyBytes bytes. Its
// last byte is their length, so it ties only for equal terms or longer ones.
func sortKey(term []byte) uint64 {
	if cap(term) >= 8 {
		n := min(len(term), 8)
		word := binary.BigEndian.Uint64(term[:8]) &^ (math.MaxUint64 >> (8 * min(n, keyBytes)))
		return word | uint64(n)
	}
	key := uint64(len(term))
	for i, c := range term {
		key |= uint64(c) << (8*keyBytes - 8*i)
	}
	return key
}

func keyContinues(key uint64) bool { return key&0xff > keyBytes }

type lexSorter struct {
	ctx  context.Context
	term func(id uint32) []byte
}

// sortFrom sorts entries whose terms share their first depth bytes.
func (s *lexSorter) sortFrom(entries, spare []entry, depth int) {
	for i := range entries {
		key := sortKey(s.term(entries[i].id)[depth:])
		entries[i].high, entries[i].low = uint32(key>>32), uint32(key)
	}
	s.sortByKey(entries, spare)
	for start := 0; start < len(entries); {
		key := entries[start].key()
		end := start + 1
		for end < len(entries) && entries[end].key() == key {
			end++
		}
		if end-start > 1 && keyContinues(key) && !s.cancelled(end-start) {
			s.sortFrom(entries[start:end], spare, depth+keyBytes)
		}
		start = end
	}
}

// cancelled looks at the context only before work that is worth the look.
func (s *lexSorter) cancelled(entries int) bool {
	return entries > maxUncheckedEntries && s.ctx.Err() != nil
}

// sortByKey is a radix sort, most significant digit first. A digit starts at
// the first bit in which the keys differ.
func (s *lexSorter) sortByKey(entries, spare []entry) {
	if len(entries) <= maxInsertionSort {
		insertionSort(entries)
		return
	}
	var differ uint64
	for _, e := range entries {
		differ |= e.key() ^ entries[0].key()
	}
	if differ == 0 || s.cancelled(len(entries)) {
		return
	}
	shift := max(bits.Len64(differ)-8, 0) & 63
	var next [256]uint32
	for _, e := range entries {
		next[byte(e.key()>>shift)]++
	}
	CountsToOffsets(next[:])
	for _, e := range entries {
		digit := byte(e.key() >> shift)
		spare[next[digit]] = e
		next[digit]++
	}
	copy(entries, spare)
	var start uint32
	for _, end := range &next {
		if end-start > 1 {
			s.sortByKey(entries[start:end], spare)
		}
		start = end
	}
}

func insertionSort(entries []entry) {
	for i := 1; i < len(entries); i++ {
		e := entries[i]
		j := i
		for ; j > 0 && entries[j-1].key() > e.key(); j-- {
			entries[j] = entries[j-1]
		}
		entries[j] = e
	}
}
