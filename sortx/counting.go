package sortx

import "encoding/binary"

// TripleBytes is the size of a triple: a term id, a document and a term
// frequency, each 4 bytes, little-endian.
const TripleBytes = 12

// Triple is a view of one triple among others.
type Triple [TripleBytes]byte

// Set fills in the triple.
func (t *Triple) Set(term, doc, freq uint32) {
	binary.LittleEndian.PutUint32(t[:], term)
	binary.LittleEndian.PutUint32(t[4:], doc)
	binary.LittleEndian.PutUint32(t[8:], freq)
}

// Term returns the term id.
func (t *Triple) Term() uint32 { return binary.LittleEndian.Uint32(t[:]) }

// Pair returns the document and the frequency.
func (t *Triple) Pair() Pair {
	return Pair{binary.LittleEndian.Uint32(t[4:]), binary.LittleEndian.Uint32(t[8:])}
}

// TripleAt returns the triple at a byte offset, in shared memory.
func TripleAt(triples []byte, at int) *Triple {
	return (*Triple)(triples[at : at+TripleBytes : at+TripleBytes])
}

// Pair is a sorted triple, less the term, which follows from its place.
type Pair struct{ Doc, Freq uint32 }

// PairBytes is the size of a Pair.
const PairBytes = 8

// A counting sort of triples has three steps: Count, Place and Scatter. It is
// stable, and triples come in document order, so one pass sorts them wholly.
//
// Each step keeps a term's number in slots[term>>shift]. Terms that share their
// low shift bits, as those of a hash partition do, so use a dense array.

// Count adds one to slots[term>>shift] for each triple. Place and Scatter follow
// it, with the same slots and shift.
func Count(slots []uint32, shift uint, triples []byte) {
	for at := 0; at < len(triples); at += TripleBytes {
		slots[TripleAt(triples, at).Term()>>(shift&31)]++
	}
}

// Place turns the count of each term into the place of its first pair, given
// the terms in rank order.
func Place(slots []uint32, shift uint, ranked []uint32) {
	var sum uint32
	for _, term := range ranked {
		slot := &slots[term>>(shift&31)]
		count := *slot
		*slot = sum
		sum += count
	}
}

// Scatter moves triples to their places in sorted. It leaves in each slot the
// end of that term's pairs.
func Scatter(sorted []Pair, slots []uint32, shift uint, triples []byte) {
	for at := 0; at < len(triples); at += TripleBytes {
		t := TripleAt(triples, at)
		slot := &slots[t.Term()>>(shift&31)]
		place := *slot
		sorted[place] = t.Pair()
		*slot = place + 1
	}
}

// CountsToOffsets replaces each count by the sum of those before it.
func CountsToOffsets(counts []uint32) {
	var sum uint32
	for i, count := range counts {
		counts[i] = sum
		sum += count
	}
}
