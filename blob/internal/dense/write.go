package dense

import (
	"math"
	"math/bits"
)

// Texts is the strings of a block. They are not part of a Writer, so that it keeps none alive.
type Texts [Entries][]byte

// agreeAt reports whether all have the same byte at a place.
func (t *Texts) agreeAt(at int) bool {
	b := t[Entries-1][at]
	for _, text := range t {
		if text[at] != b {
			return false
		}
	}
	return true
}

// Writer codes one block after another. Its caller fills in the exported fields for each,
// and Append changes none of them.
type Writer struct {
	// Shared has the bytes that each string starts with as the one before does: all of them.
	Shared, Docs [Entries]uint32
	// Counted has a bit for each entry that has a part in Counts.
	Counted uint64
	Counts  []byte
	// Positions is empty, or has one for each other entry.
	Positions []uint32

	sharedCores, lengths, storedDocs [Entries]uint32
	pattern                          pattern
	added                            []byte // by each core to what it shares
	alphabet                         alphabetWriter
}

// Append appends the block if it takes at most room bytes, and otherwise nothing.
func (w *Writer) Append(dst []byte, texts *Texts, room int) (block []byte, ok bool) {
	prefixBytes, addedBytes := w.measure(texts)
	if addedBytes > maxSymbols {
		return dst, false
	}
	lengths := shapeOf(w.lengths[:])
	w.pattern.fit(texts, int(prefixBytes), int(lengths.least))
	shared := w.cutCores(texts, prefixBytes)
	w.alphabet.fit(w.added)
	symbolBytes := bytesFor(len(w.added) * int(w.alphabet.width))
	followers, storedDocs, docs := w.dropFollowers()
	rowBytes := shared.bytes(Entries) + lengths.bytes(Entries) + docs.bytes(len(storedDocs))
	if symbolBytes+rowBytes+len(w.Counts) > room { // most blocks of words end here
		return dst, false
	}

	start := len(dst)
	dst = append(dst, leastMark|kindOf(followers)<<kindBits|kindOf(w.Counted))
	dst = appendSet(dst, followers)
	dst = appendSet(dst, w.Counted)
	dst = w.pattern.append(dst)
	dst = w.alphabet.append(dst)
	dst = appendRow(dst, shared, w.sharedCores[:], 0)
	dst = appendRow(dst, lengths, w.lengths[:], uint32(w.pattern.size()))
	dst = appendRow(dst, docs, storedDocs, 0)
	if len(w.Positions) > 0 {
		dst = appendRow(dst, shapeOf(w.Positions), w.Positions, 0)
	}
	if w.Counted != 0 {
		dst = appendCounted(dst, w.Counts)
	}
	if len(dst)-start+symbolBytes > room {
		return dst[:start], false
	}
	return w.alphabet.appendSymbols(dst, w.added), true
}

// measure notes the lengths. It returns the bytes that all strings start with, and the sum
// of those that each does not share.
func (w *Writer) measure(texts *Texts) (prefixBytes uint32, addedBytes int) {
	addedBytes = len(texts[0])
	prefixBytes = uint32(addedBytes)
	w.lengths[0] = prefixBytes
	for i := 1; i < Entries; i++ {
		w.lengths[i] = uint32(len(texts[i]))
		prefixBytes = min(prefixBytes, w.Shared[i])
		addedBytes += len(texts[i]) - int(w.Shared[i])
	}
	return prefixBytes, addedBytes
}

// cutCores notes what each core shares and adds, and returns the shape of the former.
func (w *Writer) cutCores(texts *Texts, prefixBytes uint32) rowShape {
	p := &w.pattern
	added := w.added[:0]
	var sharedBits uint32
	for i, text := range texts {
		shared := max(w.Shared[i], prefixBytes) // the first too has the prefix
		if p.places == 0 {
			added = append(added, text[shared:]...)
			shared -= prefixBytes
		} else {
			shared = uint32(p.coreBytes(int(shared)))
			added = p.appendCore(added, text, int(shared))
		}
		w.sharedCores[i] = shared
		sharedBits |= shared
	}
	w.added = added
	return rowShape{width: uint8(bits.Len32(sharedBits))}
}

// dropFollowers returns the documents to store. It leaves out the followers, if their set
// costs less than they do.
func (w *Writer) dropFollowers() (followers uint64, stored []uint32, shape rowShape) {
	for i := Entries - 1; i > 0; i-- {
		var follows uint64
		if w.Docs[i] == w.Docs[i-1]+1 {
			follows = 1
		}
		followers = (followers | follows) << 1
	}
	if followers|1 == math.MaxUint64 {
		return math.MaxUint64, w.Docs[:1], shapeOf(w.Docs[:1])
	}
	shape = shapeOf(w.Docs[:])
	if bits.OnesCount64(followers)*int(shape.width) <= Entries {
		return 0, w.Docs[:], shape
	}
	stored = w.storedDocs[:0]
	for others := ^followers; others != 0; others &= others - 1 {
		stored = append(stored, w.Docs[bits.TrailingZeros64(others)])
	}
	return followers, stored, shapeOf(stored)
}
