package run

import (
	"cmp"
	"encoding/binary"

	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// open returns the source that was sealed in r.
func (r run) open(file *scratch.File) Source {
	s := &reader{
		terms:    file.NewReader(r.terms),
		postings: packed.Reader{Reader: file.NewReader(r.postings)},
		unread:   r.entries,
	}
	return func(column int) posting.Stream {
		s.column = uint16(column)
		return s
	}
}

type reader struct {
	terms    *scratch.Reader
	postings packed.Reader
	unread   int64  // entries
	entry    uint64 // read, and waiting for its column; zero if none
	column   uint16
	buffer   packed.Buffer
}

func (r *reader) Next() (term []byte, docFreq uint32) {
	if r.entry == 0 && r.unread > 0 {
		r.entry = binary.LittleEndian.Uint64(r.terms.Take(entryBytes))
		r.unread--
	}
	if uint16(r.entry) != r.column {
		return nil, 0
	}
	term, docFreq = r.terms.Take(int(uint16(r.entry>>16))), uint32(r.entry>>32)
	if r.entry = 0; r.Err() != nil {
		return nil, 0
	}
	return term, docFreq
}

func (r *reader) Read(dst *posting.Chunk, n int) {
	for b := &r.buffer; n > 0; n -= b.MoveTo(dst, n) {
		if b.Refill() {
			r.postings.Docs(&b.Docs)
			r.postings.Values(&b.Freqs)
			r.postings.Values(&b.Lengths)
		}
	}
}

func (r *reader) Err() error { return cmp.Or(r.terms.Err(), r.postings.Err()) }
