package export

import (
	"bytes"
	"cmp"

	"github.com/ftsblob/ftsblob/posting"
)

// positionStream is a columnStream with positions. They are asked for later than their
// postings, and any number of them may lie between two records of postings. So they
// come from a reader of their own, which trails the other, and none is ever held.
type positionStream struct {
	*columnStream
	trail *shardReader

	// owed has the postings whose positions are not all read. Of the first, read have
	// been, and last is the latest of those.
	owed       []owedPosting
	read, last uint32
	// What is left of the current record of positions.
	owners, positions []uint32
}

type owedPosting struct{ doc, freq uint32 }

func (s *positionStream) Next() (term []byte, docFreq uint32) {
	if s.Err() == nil && len(s.term) > 0 && (len(s.positions) > 0 || s.takePositions()) {
		s.failUncounted(s.owners[0])
	}
	if s.Err() != nil {
		return nil, 0
	}
	return s.columnStream.Next()
}

func (s *positionStream) Read(dst *posting.Chunk, n int) {
	s.columnStream.Read(dst, n)
	if len(s.term) == 0 || s.Err() != nil {
		return
	}
	for i := dst.Len() - n; i < dst.Len(); i++ {
		s.owed = append(s.owed, owedPosting{dst.Docs[i], dst.Freqs[i]})
	}
}

func (s *positionStream) ReadPositions(dst []uint32) {
	for len(dst) > 0 && s.Err() == nil {
		if len(s.positions) == 0 && !s.takePositions() {
			s.failTooFew()
			return
		}
		count := copy(dst, s.positions)
		s.check(s.owners[:count], s.positions[:count])
		dst = dst[count:]
		s.owners = s.owners[count:]
		s.positions = s.positions[count:]
	}
}

// takePositions loads the next record of positions, if it is of the current term.
func (s *positionStream) takePositions() bool {
	next := s.trail.peek()
	if next == nil || !next.is(kindPositions, s.column.Name) || !bytes.Equal(next.term, s.term) {
		return false
	}
	s.trail.take(kindPositions, s.column.Name)
	s.owners = next.docs
	s.positions = next.values
	return true
}

// check holds positions, and the documents that they name, to the postings.
func (s *positionStream) check(owners, positions []uint32) {
	for i, position := range positions {
		switch p := s.owed[0]; {
		case owners[i] > p.doc:
			s.failTooFew()
			return
		case owners[i] < p.doc:
			s.failUncounted(owners[i])
			return
		case position < s.last:
			s.trail.failf("the term %.100q goes back from position %d to %d in document %d", s.term, s.last, position, p.doc)
			return
		case s.read+1 < p.freq:
			s.read++
			s.last = position
		default:
			s.owed = s.owed[1:]
			s.read = 0
			s.last = 0
		}
	}
}

func (s *positionStream) failTooFew() {
	p := s.owed[0]
	s.trail.failf("the positions of the term %.100q in document %d of column %q end after %d, and its tf is %d",
		s.term, p.doc, s.column.Name, s.read, p.freq)
}

func (s *positionStream) failUncounted(doc uint32) {
	s.trail.failf("the term %.100q has a position in document %d that no tf counts", s.term, doc)
}

func (s *positionStream) Err() error { return cmp.Or(s.records.err, s.trail.err) }
