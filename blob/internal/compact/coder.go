package compact

import (
	"math/bits"

	"github.com/ftsblob/ftsblob/blob/internal/dense"
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

// blockCoder codes whole blocks of terms or of ids, each plain or dense. It holds only scratch,
// so its bytes depend on the block alone. The zero value is ready; each goroutine needs its own.
type blockCoder struct {
	dense dense.Writer
}

// clearlyLess returns the most that a dense block may take in place of a plain one. Words
// seldom save a fifth, and a blob without dense blocks is one that the first release reads.
func clearlyLess(plainBytes int) int { return plainBytes - plainBytes/5 }

// docID is an entry of the ids by document.
type docID struct {
	doc uint32
	id  []byte
}

// appendTerms appends the entries of a block of 1 to 64 terms, which is all that follows
// its offsets. It reads neither Ref.Offset nor where Ref.Positions starts. A blob with
// a dense block must say so in its contents.
func (c *blockCoder) appendTerms(dst []byte, terms []format.Term, hasPositions bool) (block []byte, isDense bool) {
	w := &c.dense
	var texts dense.Texts
	var counted uint64
	var textBytes, stepBytes int
	var prev []byte
	var prevDoc uint32
	for i := range terms {
		t := &terms[i]
		shared := sharedPrefixByWords(prev, t.Text)
		texts[i] = t.Text
		w.Shared[i] = uint32(shared)
		w.Docs[i] = t.Ref.FirstDoc
		isCounted := min((t.DocFreq^1)|(t.Ref.FirstFreq^1), 1) // unless both are 1; a branch would be mispredicted
		counted |= uint64(isCounted) << (i & 63)
		textBytes += frontCodedSize(shared, len(t.Text))
		stepBytes += numberSize(stepBetween(prevDoc, t.Ref.FirstDoc))
		prev = t.Text
		prevDoc = t.Ref.FirstDoc
	}
	if len(terms) == dense.Entries && !areWords(counted, textBytes) {
		countBytes := c.gatherCounts(terms, counted, hasPositions)
		if dst, isDense = w.Append(dst, &texts, clearlyLess(textBytes+stepBytes+countBytes)); isDense {
			return dst, true
		}
	}
	return c.appendPlainTerms(dst, terms, hasPositions), false
}

// areWords spares the trial of a dense block where terms recur and differ in few bytes.
// Those gain little, and their postings outweigh them.
func areWords(counted uint64, textBytes int) bool {
	const bytesEach = 7
	return bits.OnesCount64(counted) > dense.Entries/4 && textBytes < bytesEach*dense.Entries
}

// gatherCounts returns the bytes that they, and the lone positions, take in a plain block.
func (c *blockCoder) gatherCounts(terms []format.Term, counted uint64, hasPositions bool) (plainBytes int) {
	w := &c.dense
	w.Counted = counted
	w.Counts = w.Counts[:0]
	w.Positions = w.Positions[:0]
	for set := counted; set != 0; set &= set - 1 {
		w.Counts = appendCounts(w.Counts, &terms[bits.TrailingZeros64(set)], hasPositions)
	}
	for set := ^counted; hasPositions && set != 0; set &= set - 1 {
		position := terms[bits.TrailingZeros64(set)].Ref.LonePosition
		w.Positions = append(w.Positions, position)
		plainBytes += numberSize(uint64(position))
	}
	return plainBytes + len(w.Counts)
}

// appendPlainTerms takes what the terms share from appendTerms.
func (c *blockCoder) appendPlainTerms(dst []byte, terms []format.Term, hasPositions bool) []byte {
	var prevDoc uint32
	for i := range terms {
		t := &terms[i]
		dst = appendFrontCoded(dst, int(c.dense.Shared[i]), t.Text)
		step := stepBetween(prevDoc, t.Ref.FirstDoc)
		prevDoc = t.Ref.FirstDoc
		if !hasLonePosition(t.DocFreq, &t.Ref) {
			dst = appendCounts(appendNumber(dst, step), t, hasPositions)
			continue
		}
		dst = appendNumber(dst, step|1)
		if hasPositions {
			dst = appendNumber(dst, t.Ref.LonePosition)
		}
	}
	return dst
}

// stepBetween leaves the lowest bit to tell whether the term is plain.
func stepBetween(prevDoc, doc uint32) uint64 { return zigzag(int64(doc)-int64(prevDoc)) << 1 }

// appendCounts appends what follows the step of a term that is not plain.
func appendCounts(dst []byte, t *format.Term, hasPositions bool) []byte {
	if t.DocFreq == 1 {
		dst = appendNumber(dst, uint64(t.Ref.FirstFreq)<<1|1)
	} else {
		dst = appendNumber(dst, uint64(t.DocFreq)<<1)
		dst = appendNumber(dst, t.Ref.BlockBytes)
	}
	if t.DocFreq >= posting.BlockSize {
		dst = appendNumber(dst, t.Ref.SkipBytes)
		dst = appendNumber(dst, t.Ref.GroupBytes)
	}
	if hasPositions {
		dst = appendNumber(dst, t.Ref.Positions.Size())
	}
	return dst
}

// appendIDs appends a block of 1 to 64 ids in document order, without its size.
func (c *blockCoder) appendIDs(dst []byte, ids []docID) (block []byte, isDense bool) {
	w := &c.dense
	c.gatherCounts(nil, 0, false) // ids have none
	var texts dense.Texts
	var plainBytes int
	var prev []byte
	var floor uint32 // the least that the next document can be
	for i, entry := range ids {
		texts[i] = entry.id
		shared := sharedPrefixByWords(prev, entry.id)
		w.Shared[i] = uint32(shared)
		w.Docs[i] = entry.doc
		plainBytes += numberSize(uint64(entry.doc-floor)) + frontCodedSize(shared, len(entry.id))
		prev = entry.id
		floor = entry.doc + 1
	}
	if len(ids) == dense.Entries {
		if block, isDense = w.Append(append(dst, denseIDsLead), &texts, clearlyLess(plainBytes)); isDense {
			return block, true
		}
	}
	floor = 0
	for i, entry := range ids {
		dst = appendNumber(dst, entry.doc-floor)
		dst = appendFrontCoded(dst, int(w.Shared[i]), entry.id)
		floor = entry.doc + 1
	}
	return dst, false
}
