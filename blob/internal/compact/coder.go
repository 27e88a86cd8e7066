package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

// blockCoder codes whole blocks of terms or of ids. It holds only scratch, so its bytes
// depend on the block alone. The zero value is ready; each goroutine needs its own.
type blockCoder struct{}

// docID is an entry of the ids by document.
type docID struct {
	doc uint32
	id  []byte
}

// appendTerms appends the entries of a block of 1 to 64 terms, which is all that follows
// its offsets. It reads neither Ref.Offset nor where Ref.Positions starts. A blob with
// a dense block must say so in its contents.
func (c *blockCoder) appendTerms(dst []byte, terms []format.Term, hasPositions bool) (block []byte, isDense bool) {
	var prev []byte
	var prevDoc uint32
	for i := range terms {
		t := &terms[i]
		dst = appendFrontCoded(dst, prev, t.Text)
		step := zigzag(int64(t.Ref.FirstDoc)-int64(prevDoc)) << 1
		switch {
		case t.DocFreq == 1 && t.Ref.FirstFreq == 1:
			dst = appendNumber(dst, step|1)
		case t.DocFreq == 1:
			dst = appendNumber(dst, step)
			dst = appendNumber(dst, uint64(t.Ref.FirstFreq)<<1|1)
		default:
			dst = appendNumber(dst, step)
			dst = appendNumber(dst, uint64(t.DocFreq)<<1)
			dst = appendNumber(dst, t.Ref.BlockBytes)
			if t.DocFreq >= posting.BlockSize {
				dst = appendNumber(dst, t.Ref.SkipBytes)
				dst = appendNumber(dst, t.Ref.GroupBytes)
			}
		}
		switch {
		case !hasPositions:
		case hasLonePosition(t.DocFreq, &t.Ref):
			dst = appendNumber(dst, t.Ref.LonePosition)
		default:
			dst = appendNumber(dst, t.Ref.Positions.Size())
		}
		prev = t.Text
		prevDoc = t.Ref.FirstDoc
	}
	return dst, false
}

// appendIDs appends a block of 1 to 64 ids in document order, without its size.
func (c *blockCoder) appendIDs(dst []byte, ids []docID) (block []byte, isDense bool) {
	var prev []byte
	var floor uint32 // the least that the next document can be
	for _, entry := range ids {
		dst = appendNumber(dst, entry.doc-floor)
		dst = appendFrontCoded(dst, prev, entry.id)
		prev = entry.id
		floor = entry.doc + 1
	}
	return dst, false
}
