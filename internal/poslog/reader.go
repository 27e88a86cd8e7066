package poslog

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/posting"
)

// Reader gives the positions of a log as one long row: those of each term in turn,
// in the order in which they were added. It needs no word of where a term or a cell
// ends, so it may run on another goroutine than the one that reads the postings.
type Reader struct {
	slabs []slabReader
	// hints has the low byte of the term that each slab is at. All slabs are looked at
	// for every term, and bytes.IndexByte looks at many at once.
	hints []byte
	// terms has, for each column, the terms that are not done. The first is current.
	terms [][]uint32
	// The slab being read, and how many positions of the current term it has left.
	at   int
	left uint32
	err  error
}

const noTerm = 0

var errExhausted = errors.New("more positions were read than were logged")

type slabReader struct {
	packed.FlatReader
	ids, counts posting.Block
	id          uint32 // of the term that it is at, or noTerm
	term, terms int    // the one that it is at, and their number
}

// slabReaderBytes is about the size of a slabReader, without its extent.
const slabReaderBytes = 2 << 10

// NewReader follows Finish. It takes the terms of each column in rank order.
func (l *Log) NewReader(terms [][]uint32) *Reader {
	r := &Reader{slabs: make([]slabReader, len(l.slabs)), hints: make([]byte, len(l.slabs)), terms: terms, at: -1}
	for i, s := range l.slabs {
		r.slabs[i].Reader.Reader = l.out.Spool.ReaderAt(s.start)
		r.slabs[i].terms = s.terms
		r.hints[i] = byte(r.slabs[i].enterTerm())
		r.err = cmp.Or(r.err, r.slabs[i].Err())
	}
	return r
}

// enterTerm finds the id of the term that the slab has come to.
func (s *slabReader) enterTerm() uint32 {
	if s.term == s.terms {
		s.id = noTerm
		return noTerm
	}
	if s.term%posting.BlockSize == 0 {
		s.Values(&s.ids)
		s.Values(&s.counts)
	}
	s.id = s.ids[s.term%posting.BlockSize]
	return s.id
}

// ReadPositions fills dst with the next positions. After an error they mean nothing.
func (r *Reader) ReadPositions(dst []uint32) {
	for len(dst) > 0 {
		if r.left == 0 && !r.nextSlab() {
			return
		}
		s := &r.slabs[r.at]
		n := min(uint32(len(dst)), r.left)
		s.Read(dst[:n])
		dst = dst[n:]
		r.left -= n
		if r.left == 0 {
			s.term++
			r.hints[r.at] = byte(s.enterTerm())
		}
		if r.err == nil {
			r.err = s.Err()
		}
	}
}

// nextSlab finds the next slab with the current term, or else the first with the next.
func (r *Reader) nextSlab() bool {
	for len(r.terms) > 0 && r.err == nil {
		column := &r.terms[0]
		if len(*column) == 0 {
			r.terms = r.terms[1:]
			continue
		}
		id := (*column)[0]
		found := bytes.IndexByte(r.hints[r.at+1:], byte(id))
		if found < 0 {
			*column = (*column)[1:]
			r.at = -1
			continue
		}
		r.at += 1 + found
		if s := &r.slabs[r.at]; s.id == id {
			r.left = s.counts[s.term%posting.BlockSize]
			return true
		}
	}
	if r.err == nil {
		r.err = errExhausted
	}
	return false
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }
