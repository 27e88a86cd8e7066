package blob

import "math/bits"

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

// docTableBytes is the most that a docTable takes for a document.
const docTableBytes = 8

func (t *docTable) reset() { t.shift, t.count, t.all = 2, 0, 0 }

// add takes documents in order, counted from the start of the stretch.
func (t *docTable) add(at int, length uint32) {
	clear(t.lengths[4*t.count : 4*at])
	le.PutUint32(t.lengths[4*at:], length)
	t.count, t.all = at+1, t.all|length
}

// narrow ends the adding.
func (t *docTable) narrow() {
	t.shift = uint(bits.Len(uint(max(bits.Len32(t.all)-1, 0) / 8)))
	for at := 0; at < t.count && t.shift < 2; at++ {
		copy(t.lengths[at<<t.shift:][:1<<t.shift], t.lengths[4*at:])
	}
}

func (t *docTable) length(at uint32) uint32 {
	offset := int(at) << (t.shift & 3)
	return le.Uint32(t.lengths[offset:offset+4:offset+4]) & t.mask()
}

func (t *docTable) mask() uint32 { return uint32(uint64(1)<<(8<<(t.shift&3)) - 1) }

// lookUp gives the lengths of docs, the first of the stretch being first. It sums
// freqs too, and checks that each fits its length, in the time that the table's
// cache misses take anyway.
func (t *docTable) lookUp(lengths, docs, freqs []uint32, first uint32) (tokens int64, fit bool) {
	table, shift, mask := t.lengths, t.shift&3, t.mask()
	lengths, freqs = lengths[:len(docs)], freqs[:len(docs)]
	for i, doc := range docs {
		offset := int(doc-first) << shift
		length := le.Uint32(table[offset:offset+4:offset+4]) & mask
		if freqs[i]-1 >= length {
			return 0, false
		}
		lengths[i] = length
		tokens += int64(freqs[i])
	}
	return tokens, true
}
