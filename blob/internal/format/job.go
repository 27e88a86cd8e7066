package format

import (
	"iter"

	"github.com/ftsblob/ftsblob/posting"
)

// A job is full when it reaches any of these.
const (
	// JobPostings is whole groups: a list is cut between jobs only after one.
	JobPostings = 8 * GroupPostings
	// A term with a lone posting costs so little that it takes many to pay for
	// handing a job to another core.
	jobTerms     = 8192
	jobLists     = 2048
	jobTermBytes = 128 << 10
)

// JobBytes is about what a full job holds, once coded.
const JobBytes = JobPostings*chunkBytesPerPosting + jobTerms*pieceBytes + jobTermBytes + jobCodedBytes

const (
	chunkBytesPerPosting = 12
	pieceBytes           = 32
	// jobCodedBytes allows for the infino format, which pads every list to a block,
	// or for positions.
	jobCodedBytes = 1 << 20
)

// Job is a bounded stretch of a term stream, which can be coded on its own.
type Job struct {
	Postings posting.Chunk
	// What the pieces code to, one after another.
	Blocks, Skips, Groups []byte
	// Positions is empty in a column that keeps none.
	Positions JobPositions

	terms  []byte
	pieces []Piece
	lists  int // pieces of terms in more than one document
}

// Piece is a posting list, or the part of one that a job holds.
type Piece struct {
	DocFreq uint32
	// Before counts the postings in earlier pieces, and Count those in this one.
	Before, Count uint32
	// Floor is one more than the document before its first.
	Floor uint32

	// Where its share of the job's bytes ends.
	termEnd, blocksEnd, skipsEnd, groupsEnd int32
}

// First reports whether the piece starts its list.
func (p *Piece) First() bool { return p.Before == 0 }

// Last reports whether the piece ends its list.
func (p *Piece) Last() bool { return p.Before+p.Count == p.DocFreq }

// NewJob returns an empty job.
func NewJob() *Job { return &Job{Postings: posting.NewChunk(JobPostings)} }

// Room returns how many of a list's remaining postings the job can take.
func (j *Job) Room(remaining uint32) uint32 {
	free := uint32(JobPostings - j.Postings.Len())
	switch {
	case len(j.pieces) == jobTerms || j.lists == jobLists || len(j.terms) >= jobTermBytes:
		return 0
	case remaining <= free:
		return remaining
	}
	return free - free%GroupPostings
}

// Add takes a piece whose postings were just appended to the job's.
func (j *Job) Add(term []byte, p Piece) {
	j.terms = append(j.terms, term...)
	p.termEnd = int32(len(j.terms))
	j.pieces = append(j.pieces, p)
	if p.DocFreq > 1 {
		j.lists++
	}
}

// EncodeEach has encode append each piece's bytes to the job's.
func (j *Job) EncodeEach(encode func(p *Piece, postings *posting.Chunk)) {
	var postings posting.Chunk
	at := 0
	for i := range j.pieces {
		p := &j.pieces[i]
		if p.DocFreq > 1 { // both formats keep a lone posting in the dictionary
			postings = j.Postings.Slice(at, at+int(p.Count))
			encode(p, &postings)
		}
		at += int(p.Count)
		p.blocksEnd = int32(len(j.Blocks))
		p.skipsEnd = int32(len(j.Skips))
		p.groupsEnd = int32(len(j.Groups))
	}
}

// CodedPiece is a piece with its share of the job's bytes.
type CodedPiece struct {
	*Piece
	Term                  []byte
	FirstDoc, FirstFreq   uint32
	Blocks, Skips, Groups []byte
}

// Coded visits the pieces after EncodeEach.
func (j *Job) Coded() iter.Seq[*CodedPiece] {
	return func(yield func(*CodedPiece) bool) {
		var c CodedPiece
		prev := &Piece{}
		at := 0
		for i := range j.pieces {
			p := &j.pieces[i]
			c.Piece = p
			c.Term = j.terms[prev.termEnd:p.termEnd]
			c.FirstDoc = j.Postings.Docs[at]
			c.FirstFreq = j.Postings.Freqs[at]
			c.Blocks = j.Blocks[prev.blocksEnd:p.blocksEnd]
			c.Skips = j.Skips[prev.skipsEnd:p.skipsEnd]
			c.Groups = j.Groups[prev.groupsEnd:p.groupsEnd]
			if !yield(&c) {
				return
			}
			prev = p
			at += int(p.Count)
		}
	}
}

// Reset empties the job, and keeps its memory.
func (j *Job) Reset() {
	j.Postings.Truncate(0)
	j.Blocks = j.Blocks[:0]
	j.Skips = j.Skips[:0]
	j.Groups = j.Groups[:0]
	j.terms = j.terms[:0]
	j.pieces = j.pieces[:0]
	j.lists = 0
	j.Positions.reset()
}
