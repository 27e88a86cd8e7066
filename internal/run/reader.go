package run

import (
	"cmp"
	"encoding/binary"

	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// A run is three chains. One has an entry for each term of each column,
//
//	column (2) | term length (2) | document frequency (4) | term
//
// the second all their postings, in blocks of documents, frequencies and lengths,
// and the third all their positions, in blocks too. Carrying the lengths frees a
// merge from looking any up.
const (
	entryBytes      = 2 + 2 + 4 // before the term; they are read as one number
	termLengthShift = 16
	docFreqShift    = 32
)

// open returns the source that was sealed in r.
func (r run) open(file *scratch.File) Source {
	s := &reader{
		terms:    file.NewReader(r.terms),
		postings: packed.Reader{Reader: file.NewReader(r.postings)},
		unread:   r.entries,
	}
	var positions flatPositions
	if len(r.withPositions) > 0 {
		positions.FlatReader = &packed.FlatReader{Reader: packed.Reader{Reader: file.NewReader(r.positions)}}
	}
	withPositions := r.withPositions // they come in the agreed order
	return func(column int) posting.Stream {
		s.column = uint16(column)
		if len(withPositions) > 0 && withPositions[0] == s.column {
			withPositions = withPositions[1:]
			return WithPositions(s, positions)
		}
		return s
	}
}

type flatPositions struct{ *packed.FlatReader }

func (p flatPositions) ReadPositions(dst []uint32) { p.Read(dst) }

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
	term = r.terms.Take(int(uint16(r.entry >> termLengthShift)))
	docFreq = uint32(r.entry >> docFreqShift)
	r.entry = 0
	if r.Err() != nil {
		return nil, 0
	}
	return term, docFreq
}

func (r *reader) Read(dst *posting.Chunk, n int) {
	b := &r.buffer
	for n > 0 {
		if b.Refill() {
			r.postings.Docs(&b.Docs)
			r.postings.Values(&b.Freqs)
			r.postings.Values(&b.Lengths)
		}
		n -= b.MoveTo(dst, n)
	}
}

func (r *reader) Err() error { return cmp.Or(r.terms.Err(), r.postings.Err()) }
