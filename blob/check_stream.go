package blob

import (
	"bytes"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/posting"
)

// checkedStream holds a caller's term stream to the rules of posting.Stream, so that
// Write makes no blob that Verify would refuse.
type checkedStream struct {
	posting.Stream
	contents     *Contents
	column       int
	givenLengths bool

	term    []byte
	started bool
	floor   int64 // the least that the term's next document can be
	// Lengths add to both accounts, and postings take away. Only the second sees the
	// length that a posting carries, which matters once a list has score bounds.
	byDoc, byLength account
	hasBounds       bool
	// ids sums a hash of each id and its document.
	ids uint64
	err error
}

func (s *checkedStream) Next() (term []byte, docFreq uint32) {
	if s.err != nil {
		return nil, 0
	}
	term, docFreq = s.Stream.Next()
	switch {
	case docFreq == 0:
		s.checkAccounts()
	case !s.started && len(term) > 0:
		s.refuse("starts with the term %q, and not with the empty term", term)
	case s.started && bytes.Compare(term, s.term) <= 0:
		s.refuse("has the term %q after %q", term, s.term)
	case docFreq > s.contents.Documents:
		s.refuse("has the term %q in %d documents, and the blob has %d", term, docFreq, s.contents.Documents)
	}
	if s.err != nil {
		return nil, 0
	}
	s.term = append(s.term[:0], term...)
	s.started = true
	s.floor = 0
	if len(term) > 0 && docFreq >= s.contents.Format.traits().LeastWithBounds {
		s.hasBounds = true
	}
	return term, docFreq
}

func (s *checkedStream) Read(dst *posting.Chunk, n int) {
	start := dst.Len()
	end := start + n
	s.Stream.Read(dst, n)
	if len(dst.Docs) != end || len(dst.Freqs) != end || len(dst.Lengths) != end {
		s.refuse("gave other than the %d postings of the term %q that were asked for", n, s.term)
		dst.Truncate(end)
	}
	for i := start; i < end && s.err == nil; i++ {
		s.checkPosting(dst.Docs[i], dst.Freqs[i], dst.Lengths[i])
	}
}

func (s *checkedStream) checkPosting(doc, freq, length uint32) {
	switch {
	case int64(doc) < s.floor:
		s.refuse("has document %d after document %d in the term %q", doc, s.floor-1, s.term)
	case doc >= s.contents.Documents:
		s.refuse("has document %d in the term %q, and the blob has %d", doc, s.term, s.contents.Documents)
	case freq == 0:
		s.refuse("has a frequency of 0 for document %d in the term %q", doc, s.term)
	case s.column == IDColumn && freq != 1:
		s.refuse("has a frequency of %d for document %d, and an id's is 1", freq, doc)
	case s.givenLengths && len(s.term) > 0 && length == 0:
		s.refuse("has a length of 0 for document %d in the term %q", doc, s.term)
	case len(s.term) == 0:
		s.byDoc.credit(uint64(doc), freq)
		s.byLength.credit(uint64(freq)<<32|uint64(doc), freq)
	default:
		s.byDoc.debit(uint64(doc), freq)
		s.byLength.debit(uint64(length)<<32|uint64(doc), freq)
		if s.column == IDColumn {
			s.ids += xxh3.HashSeed(s.term, uint64(doc))
		}
	}
	s.floor = int64(doc) + 1
}

func (s *checkedStream) checkAccounts() {
	mayLackTerms := s.column != IDColumn && s.contents.Format.mayLackTerms(s.contents.Pruning)
	switch {
	case s.givenLengths: // they owe nothing to the frequencies
	case !s.byDoc.balances(mayLackTerms):
		s.refuse("has frequencies that do not add up to the lengths in its empty term")
	case s.hasBounds && !s.byLength.balances(mayLackTerms):
		s.refuse("has postings that carry other lengths than those in its empty term")
	}
}

// checkedPositions is a checkedStream that has positions.
type checkedPositions struct {
	*checkedStream
	source posting.PositionStream
	// owed has the frequencies of the postings whose positions are not all read.
	owed []uint32
	last uint32 // the position before, in the first of those
}

func (s *checkedPositions) Read(dst *posting.Chunk, n int) {
	s.checkedStream.Read(dst, n)
	if len(s.term) > 0 {
		s.owed = append(s.owed, dst.Freqs[dst.Len()-n:]...)
	}
}

func (s *checkedPositions) ReadPositions(dst []uint32) {
	if s.err != nil {
		return
	}
	s.source.ReadPositions(dst)
	for _, position := range dst {
		if position < s.last {
			s.refuse("goes back from position %d to %d in the term %q", s.last, position, s.term)
		}
		s.last = position
		s.owed[0]--
		if s.owed[0] == 0 {
			s.owed = s.owed[1:]
			s.last = 0
		}
	}
}

// checkIDs holds Contents.IDs against the stream of IDColumn, which has ended.
func (s *checkedStream) checkIDs(yield func(doc uint32, id []byte) error) error {
	var floor int64
	err := s.contents.IDs(func(doc uint32, id []byte) error {
		if int64(doc) < floor || doc >= s.contents.Documents || len(id) == 0 {
			s.refuse("comes with the id %q for document %d: Contents.IDs must ascend, stay inside the blob, and give no empty id", id, doc)
			return s.err
		}
		floor = int64(doc) + 1
		s.ids -= xxh3.HashSeed(id, uint64(doc))
		return yield(doc, id)
	})
	if err != nil {
		return err
	}
	if s.ids != 0 {
		s.refuse("has other ids than Contents.IDs gives")
	}
	return s.err
}

func (s *checkedStream) refuse(format string, args ...any) {
	if s.err != nil {
		return
	}
	subject := "that of the ids"
	if s.column != IDColumn {
		subject = fmt.Sprintf("that of column %q", s.contents.Columns[s.column].Name)
	}
	s.err = fmt.Errorf("%w: %s %s", ErrStream, subject, fmt.Sprintf(format, args...))
}

// Err puts the stream's own error first, since that leaves values that mean nothing.
func (s *checkedStream) Err() error {
	if err := s.Stream.Err(); err != nil {
		return err
	}
	return s.err
}
