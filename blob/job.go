package blob

import (
	"iter"
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/posting"
)

const (
	// A list is cut between jobs only after a whole group of blocks.
	groupBlocks   = 32
	groupPostings = groupBlocks * posting.BlockSize

	jobPostings = 8 * groupPostings
	// A term with a lone posting costs so little that it takes many to pay for
	// handing a job to another core.
	jobTerms     = 8192
	jobLists     = 2048
	jobTermBytes = 128 << 10
	// jobBytes is about what a full job holds, once coded.
	jobBytes = 7 << 18
)

// job is a bounded stretch of a term stream, which can be coded on its own.
type job struct {
	terms    []byte
	pieces   []piece
	lists    int // pieces of terms in more than one document
	postings posting.Chunk

	// What the pieces code to, one after another.
	blocks, skips, groups []byte
}

// piece is a posting list, or the part of one that a job holds.
type piece struct {
	docFreq       uint32
	before, count uint32 // postings in earlier pieces, and in this one
	floor         uint32 // one more than the document before its first
	termEnd       int32
	// Where its share of the job's coded bytes ends.
	blocksEnd, skipsEnd, groupsEnd int32
}

func (p *piece) first() bool { return p.before == 0 }
func (p *piece) last() bool  { return p.before+p.count == p.docFreq }

// room returns how many of a list's remaining postings the job can take.
func (j *job) room(remaining uint32) uint32 {
	free := uint32(jobPostings - j.postings.Len())
	switch {
	case len(j.pieces) == jobTerms || j.lists == jobLists || len(j.terms) >= jobTermBytes:
		return 0
	case remaining <= free:
		return remaining
	}
	return free - free%groupPostings
}

func (j *job) add(term []byte, p piece) {
	j.terms = append(j.terms, term...)
	p.termEnd = int32(len(j.terms))
	j.pieces = append(j.pieces, p)
	if p.docFreq > 1 {
		j.lists++
	}
}

// encodeEach has encode append each piece's bytes to the job's.
func (j *job) encodeEach(encode func(p *piece, postings *posting.Chunk)) {
	var postings posting.Chunk
	at := 0
	for i := range j.pieces {
		p := &j.pieces[i]
		if p.docFreq > 1 { // both formats keep a lone posting in the dictionary
			postings = j.postings.Slice(at, at+int(p.count))
			encode(p, &postings)
		}
		at += int(p.count)
		p.blocksEnd, p.skipsEnd, p.groupsEnd = int32(len(j.blocks)), int32(len(j.skips)), int32(len(j.groups))
	}
}

// codedPiece is a piece with its share of the job's bytes.
type codedPiece struct {
	*piece
	term                  []byte
	firstDoc, firstFreq   uint32
	blocks, skips, groups []byte
}

// coded visits the pieces after encodeEach.
func (j *job) coded() iter.Seq[*codedPiece] {
	return func(yield func(*codedPiece) bool) {
		var c codedPiece
		prev, at := &piece{}, 0
		for i := range j.pieces {
			p := &j.pieces[i]
			c.piece, c.term = p, j.terms[prev.termEnd:p.termEnd]
			c.firstDoc, c.firstFreq = j.postings.Docs[at], j.postings.Freqs[at]
			c.blocks = j.blocks[prev.blocksEnd:p.blocksEnd]
			c.skips = j.skips[prev.skipsEnd:p.skipsEnd]
			c.groups = j.groups[prev.groupsEnd:p.groupsEnd]
			if !yield(&c) {
				return
			}
			prev, at = p, at+int(p.count)
		}
	}
}

func (j *job) reset() {
	j.postings.Truncate(0)
	j.terms, j.pieces, j.lists = j.terms[:0], j.pieces[:0], 0
	j.blocks, j.skips, j.groups = j.blocks[:0], j.skips[:0], j.groups[:0]
}

// jobPool spares a program that writes many small blobs the cost of new buffers.
var jobPool = sync.Pool{New: func() any { return &job{postings: posting.NewChunk(jobPostings)} }}

// pipeline codes jobs in parallel and commits them in order.
type pipeline struct {
	encoder encoder
	current *job // being filled
	// free holds a job, or nil for one not made yet, for each that may be started.
	free      chan *job
	committed chan struct{} // closed when the last job submitted is
	err       atomic.Pointer[error]
}

func newPipeline(enc encoder, threads int, memory int64) *pipeline {
	p := &pipeline{encoder: enc, current: jobPool.Get().(*job), committed: make(chan struct{})}
	close(p.committed)
	if spare := min(2*int64(threads), memory/jobBytes-1); threads > 1 && spare > 0 {
		p.free = make(chan *job, spare+1)
		for range spare {
			p.free <- nil
		}
	}
	return p
}

// submit starts the current job, and waits until there is another to fill.
func (p *pipeline) submit() error {
	if p.free == nil {
		return p.flush()
	}
	j, before, committed := p.current, p.committed, make(chan struct{})
	p.committed = committed
	go func() {
		p.run(j, before)
		p.free <- j
		close(committed)
	}()
	if p.current = <-p.free; p.current == nil {
		p.current = jobPool.Get().(*job)
	}
	return p.failure()
}

// flush runs the current job itself, so that all jobs are done when it returns.
func (p *pipeline) flush() error {
	p.run(p.current, p.committed)
	return p.failure()
}

func (p *pipeline) run(j *job, before <-chan struct{}) {
	p.encoder.encode(j)
	<-before
	if p.failure() == nil {
		if err := p.encoder.commit(j); err != nil {
			p.err.Store(new(err))
		}
	}
	j.reset()
}

func (p *pipeline) failure() error {
	if err := p.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (p *pipeline) close() {
	<-p.committed
	p.current.reset()
	jobPool.Put(p.current)
	for len(p.free) > 0 {
		if j := <-p.free; j != nil {
			jobPool.Put(j)
		}
	}
}
