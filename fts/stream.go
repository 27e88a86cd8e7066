package fts

import (
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/poslog"
	"github.com/ftsblob/ftsblob/internal/prefetch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
	"github.com/ftsblob/ftsblob/spillpart"
)

// sortedLane is the term stream of a lane, one column after another.
type sortedLane struct {
	lane     *lane
	ranked   []uint32
	byColumn [][]uint32 // parts of ranked
	// The postings of all columns in rank order: of those in RAM, and the rest.
	pairs    []sortx.Pair
	nextPair int
	spilled  *spillpart.Sorted
	// A buffer for the pairs, and one for each partition. Looking up the cells of
	// a whole block at once, whatever its terms, overlaps the cache misses.
	resident   packed.Buffer
	partitions []packed.Buffer
	// positions is no part of the stream: lane.withPositions adds them.
	positions *poslog.Reader

	// Of the column being read.
	isSpilled bool
	cells     uint32 // the empty term's document frequency, until that is given
	nextCell  uint32
	unread    []uint32
	id        uint32 // of the current term; zero for the empty one
	// Terms in rank order lie all over memory, so several are fetched at once.
	fetched    [32]term
	at, filled int
}

// stream is a run.Source.
func (s *sortedLane) stream(number int) posting.Stream {
	s.cells = 0
	s.unread = nil
	s.at = 0
	s.filled = 0
	if i := number + 1; i < len(s.byColumn) {
		c := &s.lane.columns[i]
		s.isSpilled = c.spilled
		s.cells = c.held.cells
		s.nextCell = c.held.firstCell
		s.unread = s.byColumn[i]
	}
	return s
}

func (s *sortedLane) Next() (text []byte, docFreq uint32) {
	if s.cells > 0 {
		docFreq = s.cells
		s.cells = 0
		s.id = 0
		return nil, docFreq
	}
	if len(s.unread) == 0 || s.Err() != nil {
		return nil, 0
	}
	v := &s.lane.vocabulary
	if s.at == s.filled {
		s.at = 0
		s.filled = min(len(s.unread), len(s.fetched))
		prefetch.Each(v.terms, s.unread[s.filled:min(len(s.unread), 2*s.filled)])
		for i, id := range s.unread[:s.filled] {
			s.fetched[i] = v.terms[id]
		}
	}
	t := &s.fetched[s.at]
	s.at++
	s.id = s.unread[0]
	s.unread = s.unread[1:]
	return v.textOf(t), t.docFreq
}

func (s *sortedLane) Read(dst *posting.Chunk, n int) {
	switch {
	case s.id == 0:
		s.readCells(dst, n)
	case s.isSpilled:
		partition := s.spilled.Partition(s.id)
		b := &s.partitions[partition]
		for n > 0 {
			if b.Refill() {
				s.spilled.ReadBlock(partition, &b.Docs, &b.Freqs)
				s.lookUpCells(b)
			}
			n -= b.MoveTo(dst, n)
		}
	default:
		b := &s.resident
		for n > 0 {
			if b.Refill() {
				s.readPairs(b)
				s.lookUpCells(b)
			}
			n -= b.MoveTo(dst, n)
		}
	}
}

func (s *sortedLane) readCells(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	for i := range docs {
		c := s.lane.cells[s.nextCell]
		docs[i], freqs[i], lengths[i] = c.doc, c.length, c.length
		s.nextCell = s.lane.links[s.nextCell]
	}
}

func (s *sortedLane) readPairs(b *packed.Buffer) {
	pairs := s.pairs[s.nextPair:]
	pairs = pairs[:min(len(pairs), posting.BlockSize)]
	for i, pair := range pairs {
		b.Docs[i], b.Freqs[i] = pair.Doc, pair.Freq
	}
	clear(b.Docs[len(pairs):])
	s.nextPair += len(pairs)
}

// lookUpCells replaces each place of a cell by its document and length.
func (s *sortedLane) lookUpCells(b *packed.Buffer) {
	cells := s.lane.cells
	prefetch.Each(cells, b.Docs[:])
	for i, place := range &b.Docs {
		c := cells[place]
		b.Docs[i], b.Lengths[i] = c.doc, c.length
	}
}

func (s *sortedLane) Err() error {
	if s.spilled == nil {
		return nil
	}
	return s.spilled.Err()
}

func (s *sortedLane) free() {
	mem.Free(&s.ranked)
	mem.Free(&s.pairs)
	*s = sortedLane{}
}
