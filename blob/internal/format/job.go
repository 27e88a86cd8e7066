package format

import "github.com/ftsblob/ftsblob/posting"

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
	pieceBytes           = 36
	// jobCodedBytes allows for the infino format, which pads every list to a block,
	// or for positions.
	jobCodedBytes = 1 << 20
)

// JobKind tells what a job holds.
type JobKind int

// The kinds of job.
const (
	// TermsJob has a piece for each term.
	TermsJob JobKind = iota
	// LengthsJob has postings of the empty term, and no pieces.
	LengthsJob
	// IDsJob has a piece of one posting for each id, in document order.
	IDsJob
)

// Job is a bounded stretch of a term stream, which can be coded on its own.
type Job struct {
	Kind JobKind
	// TermsBefore counts the terms of its column, or the ids, that end in earlier jobs.
	TermsBefore int64
	// State is the encoder's, from Encode to Commit. It may be left from any other encoder.
	State any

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

	// Where its share of the job's postings and bytes ends.
	postingsEnd, termEnd, blocksEnd, skipsEnd, groupsEnd int32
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
	p.postingsEnd = int32(j.Postings.Len())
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

// Pieces returns their number.
func (j *Job) Pieces() int { return len(j.pieces) }

// EndedTerms counts the pieces that end their lists, as all but the last must.
func (j *Job) EndedTerms() int {
	n := len(j.pieces)
	if n > 0 && !j.pieces[n-1].Last() {
		n--
	}
	return n
}

// Term returns the text of a piece.
func (j *Job) Term(piece int) []byte { return j.terms[j.before(piece).termEnd:j.pieces[piece].termEnd] }

// CodedPiece is a piece with its share of the job's bytes.
type CodedPiece struct {
	*Piece
	Term                []byte
	FirstDoc, FirstFreq uint32
	// These mean nothing for a term in one document.
	Blocks, Skips, Groups []byte
}

// Coded gives a piece, after EncodeEach.
func (j *Job) Coded(piece int, dst *CodedPiece) {
	p := &j.pieces[piece]
	prev := j.before(piece)
	dst.Piece = p
	dst.Term = j.terms[prev.termEnd:p.termEnd]
	dst.FirstDoc = j.Postings.Docs[prev.postingsEnd]
	dst.FirstFreq = j.Postings.Freqs[prev.postingsEnd]
	if p.DocFreq > 1 {
		dst.Blocks = j.Blocks[prev.blocksEnd:p.blocksEnd]
		dst.Skips = j.Skips[prev.skipsEnd:p.skipsEnd]
		dst.Groups = j.Groups[prev.groupsEnd:p.groupsEnd]
	}
}

var noPiece Piece

func (j *Job) before(piece int) *Piece {
	if piece == 0 {
		return &noPiece
	}
	return &j.pieces[piece-1]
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
