package sortx

import "encoding/binary"

// TripleBytes is the size of a triple: a term id, a document and a term
// frequency, each 4 bytes, little-endian.
const TripleBytes = 12

// PutTriple writes a triple at the start of dst.
func PutTriple(dst []byte, term, doc, freq uint32) {
	_ = dst[TripleBytes-1]
	binary.LittleEndian.PutUint32(dst, term)
	binary.LittleEndian.PutUint32(dst[4:], doc)
	binary.LittleEndian.PutUint32(dst[8:], freq)
}

// Triple reads the triple at the start of src.
func Triple(src []byte) (term, doc, freq uint32) {
	_ = src[TripleBytes-1]
	return binary.LittleEndian.Uint32(src), binary.LittleEndian.Uint32(src[4:]), binary.LittleEndian.Uint32(src[8:])
}

// Pair is a triple that its place has told the term of.
type Pair struct{ Doc, Freq uint32 }

// PairBytes is the size of a Pair.
const PairBytes = 8

// A counting sort of triples has three steps: Count, Place and Scatter. It is
// stable, and triples come in document order, so one pass sorts them wholly.
//
// Each step keeps a term's number in slots[term>>shift]. Terms that share their
// low shift bits, as those of a hash partition do, so use a dense array.

// Count adds each triple to its term's slot.
func Count(slots []uint32, shift uint, triples []byte) {
	for ; len(triples) >= TripleBytes; triples = triples[TripleBytes:] {
		slots[binary.LittleEndian.Uint32(triples)>>(shift&31)]++
	}
}

// Place turns the count of each term into the place of its first pair, given
// the terms in rank order.
func Place(slots []uint32, shift uint, ranked []uint32) {
	var sum uint32
	for _, term := range ranked {
		slot := &slots[term>>(shift&31)]
		*slot, sum = sum, sum+*slot
	}
}

// Scatter moves triples to their places in sorted. It leaves in each slot the
// end of that term's pairs.
func Scatter(sorted []Pair, slots []uint32, shift uint, triples []byte) {
	for ; len(triples) >= TripleBytes; triples = triples[TripleBytes:] {
		term, doc, freq := Triple(triples)
		slot := &slots[term>>(shift&31)]
		sorted[*slot] = Pair{doc, freq}
		*slot++
	}
}

// CountsToOffsets replaces each count by the sum of those before it.
func CountsToOffsets(counts []uint32) {
	var sum uint32
	for i, count := range counts {
		counts[i], sum = sum, sum+count
	}
}
