package run

import (
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// Slice is a stretch of a column, as each source has it. Any goroutine can merge it,
// whatever happens to the slices before. The zero value is empty.
type Slice struct {
	shares  []share
	streams []posting.Stream
	merger  sortx.Merger
}

// Postings returns their number.
func (s *Slice) Postings() (n int) {
	for i := range s.shares {
		n += s.shares[i].endPosting - s.shares[i].nextPosting
	}
	return n
}

// Merge returns the slice as one stream, which cannot fail. The postings that CutPostings
// gave are those of one term without text.
func (s *Slice) Merge() posting.Stream {
	s.streams = s.streams[:0]
	for i := range s.shares {
		s.streams = append(s.streams, &s.shares[i])
	}
	return s.merger.Reset(s.streams)
}

// Release empties the slice, and lets its sources read on.
func (s *Slice) Release() {
	for i := range s.shares {
		s.shares[i].page.release()
	}
	clear(s.shares) // so that a slice that is kept for later keeps no page
	s.shares = s.shares[:0]
}

func (s *Slice) add(part share) {
	part.page.users.Add(1)
	s.shares = append(s.shares, part)
}

// share is what a slice has of one page, as a stream: whole terms, or else some postings.
type share struct {
	page                    *page
	nextTerm, endTerm       int
	nextPosting, endPosting int
}

func (s *share) Next() (term []byte, docFreq uint32) {
	if s.nextTerm == s.endTerm {
		return nil, uint32(s.endPosting - s.nextPosting)
	}
	s.nextTerm++
	return s.page.term(s.nextTerm - 1), s.page.terms[s.nextTerm-1].docFreq
}

func (s *share) Read(dst *posting.Chunk, n int) {
	dst.Append(&s.page.postings, s.nextPosting, s.nextPosting+n)
	s.nextPosting += n
}

// LendPostings spares the merger a copy.
func (s *share) LendPostings(n int) posting.Chunk {
	s.nextPosting += n
	return s.page.postings.Slice(s.nextPosting-n, s.nextPosting)
}

func (s *share) Err() error { return nil }
