package format

import (
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

// Positions reads the positions of one term after another. They are stored as gaps,
// for each block of postings apart. It is for one goroutine.
type Positions interface {
	// Enter starts on a block of a term's postings, which has count positions.
	Enter(t *Term, block int, count int64) error
	// ReadGaps decodes the gaps of that block from number x 128 on, and passes over
	// those before. A posting's first gap is its first position.
	ReadGaps(number int64, gaps *posting.Block) error
	// Overflow returns the error for gaps that add up to more than a position can be.
	Overflow() error
}

// A job is also full at this many positions, or parts of them.
const (
	jobPositions = 64 << 10
	jobParts     = jobTerms + JobPostings/posting.BlockSize
)

// JobPositions is the positions that a job holds. One block of postings may have any
// number, so they are cut between jobs by themselves: those of a job's last piece
// may go on in the jobs that follow, ahead of any piece there.
type JobPositions struct {
	Parts []Part
	// Coded is what the parts code to, one after another.
	Coded []byte

	values []uint32
	starts []uint32 // the index of each value that is the first of a posting
	before uint32   // the value before the first
}

// Part is the positions of a block of postings, or as many whole blocks of them as
// a job had room for.
type Part struct {
	// EndsBlock is set if no more positions of the block follow, and EndsTerm if
	// no more of the term do.
	EndsBlock, EndsTerm bool
	// Lone is set for the only position of a term, which Position then has. It
	// is not coded.
	Lone     bool
	Position uint32
	// CodedEnd is where its share of Coded ends.
	CodedEnd int32

	end int32 // in values
}

// EncodeEach has encode append each 128 gaps to Coded, and then the fewer that end
// a block of postings.
func (p *JobPositions) EncodeEach(encode func(dst []byte, gaps []uint32) []byte) {
	var gaps posting.Block
	starts := p.starts
	prev := p.before
	at := uint32(0)
	for i := range p.Parts {
		part := &p.Parts[i]
		for at < uint32(part.end) {
			end := min(at+posting.BlockSize, uint32(part.end))
			values := (*posting.Block)(p.values[at:][:posting.BlockSize]) // there is room past the last
			posting.Deltas(&gaps, values, prev, 0)
			for len(starts) > 0 && starts[0] < end {
				first := (starts[0] - at) % posting.BlockSize
				gaps[first] = values[first]
				starts = starts[1:]
			}
			if !part.Lone {
				p.Coded = encode(p.Coded, gaps[:end-at])
			}
			prev = p.values[end-1]
			at = end
		}
		part.CodedEnd = int32(len(p.Coded))
	}
}

func (p *JobPositions) reset() {
	p.Parts = p.Parts[:0]
	p.Coded = p.Coded[:0]
	p.values = p.values[:0]
	p.starts = p.starts[:0]
}

// PositionFeed moves the positions of a stream into jobs.
type PositionFeed struct {
	Stream posting.PositionStream

	piece Piece
	// freqs is a copy, since the job that has the piece may be gone before its
	// positions are read. Those before nextPosting have been started on.
	freqs       []uint32
	nextPosting int
	// unread counts the positions left of the current block, and untilStart those
	// before the next posting.
	unread, untilStart int64
	blockEnd           int // in freqs
	last               uint32
}

// Start takes a piece whose postings were just read.
func (f *PositionFeed) Start(piece Piece, freqs []uint32) {
	f.piece = piece
	f.freqs = append(f.freqs[:0], freqs...)
	f.blockEnd = 0
	f.unread = 0
}

// Fill gives a job what it has room for, and reports whether the piece is done.
func (f *PositionFeed) Fill(p *JobPositions) (done bool) {
	if p.values == nil {
		p.values = make([]uint32, 0, jobPositions+posting.BlockSize)
	}
	if len(p.values) == 0 {
		p.before = f.last
	}
	for f.unread > 0 || f.blockEnd < len(f.freqs) {
		if f.unread == 0 {
			f.startBlock()
			continue
		}
		room := int64(jobPositions - len(p.values))
		if f.unread > room {
			room -= room % posting.BlockSize
		}
		if room == 0 || len(p.Parts) == jobParts {
			return false
		}
		f.addPart(p, min(f.unread, room))
	}
	return true
}

func (f *PositionFeed) startBlock() {
	f.nextPosting = f.blockEnd
	f.blockEnd = min(f.blockEnd+posting.BlockSize, len(f.freqs))
	f.untilStart = 0
	var positions int64
	for _, freq := range f.freqs[f.nextPosting:f.blockEnd] {
		positions += int64(freq)
	}
	f.unread = positions
}

func (f *PositionFeed) addPart(p *JobPositions, count int64) {
	first := len(p.values)
	p.values = p.values[:first+int(count)]
	f.Stream.ReadPositions(p.values[first:])
	f.last = p.values[len(p.values)-1]
	p.starts = f.appendStarts(p.starts, uint32(first), count)
	f.unread -= count

	part := Part{end: int32(len(p.values)), EndsBlock: f.unread == 0}
	part.EndsTerm = part.EndsBlock && f.blockEnd == len(f.freqs) && f.piece.Last()
	if f.piece.DocFreq == 1 && f.freqs[0] == 1 {
		part.Lone = true
		part.Position = f.last
	}
	p.Parts = append(p.Parts, part)
}

// appendStarts notes where postings start among the next count positions, of which the
// first has the given index in its job.
func (f *PositionFeed) appendStarts(starts []uint32, first uint32, count int64) []uint32 {
	before := len(starts)
	at := f.untilStart
	for _, freq := range f.freqs[f.nextPosting:f.blockEnd] {
		if at >= count {
			break
		}
		starts = append(starts, first+uint32(at))
		at += int64(freq)
	}
	f.nextPosting += len(starts) - before
	f.untilStart = at - count
	return starts
}

// Discard reads n positions, and keeps none.
func (f *PositionFeed) Discard(n uint32) {
	const atOnce = 4096
	f.freqs = slices.Grow(f.freqs[:0], atOnce)[:atOnce] // borrowed
	for n > 0 && f.Stream.Err() == nil {
		count := min(n, atOnce)
		f.Stream.ReadPositions(f.freqs[:count])
		n -= count
	}
}
