package blob

import (
	"encoding/binary"
	"math"
)

// docTable is what a merge needs of each document of a stretch, for each of its
// postings. Those come in no helpful order, so the table is as narrow as can be.
type docTable struct {
	// lengths has 1<<shift bytes for each document up to the last that is not
	// empty, and is read 4 bytes at a time.
	lengths []byte
	shift   uint
	count   int
	all     uint32 // the lengths, ORed
	// numbers has each document's new number, or NoDoc, if any is dropped.
	numbers []uint32
}

const (
	// Until narrow is called, a length takes 1<<wideShift bytes.
	wideShift       = 2
	wideLengthBytes = 1 << wideShift
	// docTableBytes is the most that a docTable takes for a document, with its number.
	docTableBytes = wideLengthBytes + 4
)

func (t *docTable) reset() {
	t.shift = wideShift
	t.count = 0
	t.all = 0
}

// add takes documents in order, counted from the start of the stretch.
func (t *docTable) add(at int, length uint32) {
	clear(t.lengths[wideLengthBytes*t.count : wideLengthBytes*at])
	binary.LittleEndian.PutUint32(t.lengths[wideLengthBytes*at:], length)
	t.count = at + 1
	t.all |= length
}

// narrow ends the adding, and leaves each length the 1, 2 or 4 bytes that all need.
func (t *docTable) narrow() {
	switch {
	case t.all <= math.MaxUint8:
		t.shift = 0
	case t.all <= math.MaxUint16:
		t.shift = 1
	default:
		return
	}
	for at := range t.count {
		copy(t.lengths[at<<t.shift:][:1<<t.shift], t.lengths[wideLengthBytes*at:])
	}
}

// A shift is masked with 3 below, which spares the check for one of 64 or more.

func (t *docTable) length(at uint32) uint32 {
	offset := int(at) << (t.shift & 3)
	return binary.LittleEndian.Uint32(t.lengths[offset:offset+4:offset+4]) & t.mask()
}

func (t *docTable) mask() uint32 { return uint32(uint64(1)<<(8<<(t.shift&3)) - 1) }

// lookUp gives the lengths of docs, the first of the stretch being first. It sums
// freqs too, and checks that each fits its length, in the time that the table's
// cache misses take anyway.
func (t *docTable) lookUp(lengths, docs, freqs []uint32, first uint32) (tokens int64, fit bool) {
	table := t.lengths
	shift := t.shift & 3
	mask := t.mask()
	lengths, freqs = lengths[:len(docs)], freqs[:len(docs)]
	for i, doc := range docs {
		offset := int(doc-first) << shift
		length := binary.LittleEndian.Uint32(table[offset:offset+4:offset+4]) & mask
		if freqs[i]-1 >= length { // a frequency of 0 wraps
			return 0, false
		}
		lengths[i] = length
		tokens += int64(freqs[i])
	}
	return tokens, true
}

// lookUpGiven is lookUp for given lengths, which need only be above zero.
func (t *docTable) lookUpGiven(lengths, docs, freqs []uint32, first uint32) (fit bool) {
	for i, doc := range docs {
		lengths[i] = t.length(doc - first)
		if lengths[i] == 0 || freqs[i] == 0 {
			return false
		}
	}
	return true
}
