package infino

import (
	"bytes"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/fst"
)

// termReader is the format.Terms of a column.
type termReader struct {
	column   *column
	keys     *fst.Iterator
	entries  window
	entryEnd int64 // of the last term that has one
	term     format.Term
}

func (r *termReader) Next() (*format.Term, error) {
	if !r.keys.Next() || !bytes.HasPrefix(r.keys.Key(), r.column.prefix) {
		return nil, r.column.dictionary.Blame(r.keys.Err())
	}
	return r.resolve(r.keys.Key(), r.keys.Value())
}

// resolve reads what a dictionary value stands for.
func (r *termReader) resolve(key []byte, value uint64) (*format.Term, error) {
	c := r.column
	t := &r.term
	t.Text = key[len(c.prefix):]
	if len(t.Text) == 0 {
		return nil, c.dictionary.Corrupt(0, "an empty term")
	}
	if hasEntry := value&1 == 0; hasEntry {
		if err := r.readEntry(int64(value>>1&maxOffset), int64(value>>sizeShift)); err != nil {
			return nil, err
		}
		return t, nil
	}
	t.DocFreq = 1
	t.Ref = format.TermRef{FirstDoc: uint32(value >> 1), FirstFreq: uint32(value >> freqShift)}
	if t.Ref.FirstDoc >= c.documents {
		return nil, c.dictionary.Corrupt(0, "the term %q is in a document that does not exist", t.Text)
	}
	return t, nil
}

// readEntry holds the head of an entry against what the dictionary says of it.
func (r *termReader) readEntry(offset, cappedSize int64) error {
	c := r.column
	head, err := r.entries.Read(offset, entryHeadBytes)
	if err != nil {
		return err
	}
	docFreq := le.Uint32(head)
	ownOffset := le.Uint64(head[entryOffsetAt:])
	size := int64(le.Uint32(head[entrySizeAt:]))
	blocks := int64(le.Uint32(head[entryBlocksAt:]))

	t := &r.term
	t.DocFreq = docFreq
	t.Ref = format.TermRef{Offset: offset, SkipBytes: skipBytes * blocks}
	t.Ref.BlockBytes = size - entryHeadBytes - t.Ref.SkipBytes
	countsFit := docFreq >= 2 && docFreq <= c.documents && blocks == int64(format.BlockCount(docFreq)) && t.Ref.BlockBytes >= 0
	matchesValue := ownOffset == uint64(offset) && min(size, maxSize) == cappedSize
	inPlace := offset >= r.entryEnd && offset+size <= c.postings.Size()
	if !countsFit || !matchesValue || !inPlace {
		return c.postings.Corrupt(offset, "malformed entry of the term %q", t.Text)
	}
	r.entryEnd = offset + size
	return nil
}
