package ciff

import (
	"bytes"
	"cmp"
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// sorter takes pieces of lists in any order, and gives them back as a term stream for each
// of its columns, without lengths. It seals a run whenever its batch is full. The first
// error sticks.
type sorter struct {
	ctx     context.Context
	logger  *slog.Logger
	limits  limits
	columns []int
	runs    *run.Set
	sealed  int
	batch   batch
	err     error
}

// add takes postings that ascend, and lie wholly before or after each other piece of the term.
func (s *sorter) add(column int, term []byte, postings ...sortx.Pair) {
	if s.err != nil || len(postings) == 0 {
		return
	}
	if s.batch.entries == nil {
		s.batch.allocate(s.limits)
	}
	if !s.batch.fits(term, postings) {
		s.seal()
	}
	s.batch.add(column, term, postings)
}

func (s *sorter) seal() {
	if s.err == nil && len(s.batch.entries) > 0 {
		s.sealSource(s.batch.sorted(), "its batch is complete")
	}
	s.batch.reset()
}

// sealSource adds a run of streams that are in order already.
func (s *sorter) sealSource(source run.Source, reason string) {
	start := time.Now()
	var size int64
	if size, s.err = s.runs.Seal(s.ctx, source, s.columns); s.err == nil {
		s.sealed++
		s.logger.Info("sealed a run", "reason", reason, "bytes", size, "time", time.Since(start))
	}
}

// finish ends the adding, and frees the batch.
func (s *sorter) finish() error {
	s.seal()
	s.batch.free()
	if s.err == nil {
		s.err = s.runs.Reduce(s.ctx, s.columns, s.logger, nil)
	}
	return s.err
}

// open starts a pass over all that was added. Several may be under way.
func (s *sorter) open() run.Source { return run.Merge(s.runs.Sources()) }

func (s *sorter) close() {
	s.batch.free()
	s.runs.Close()
}

// batch is pieces of lists in memory of a fixed size.
type batch struct {
	text     []byte
	postings []sortx.Pair
	entries  []entry
}

// entry locates a piece in its batch.
type entry struct {
	column, termBytes uint16
	termStart         uint32
	first, count      uint32
}

func (b *batch) allocate(l limits) {
	b.text = mem.Make[byte](l.batchTextBytes)
	b.postings = mem.Make[sortx.Pair](l.batchPostings)
	b.entries = mem.Make[entry](l.batchEntries)
	b.reset()
}

func (b *batch) reset() {
	b.text = b.text[:0]
	b.postings = b.postings[:0]
	b.entries = b.entries[:0]
}

func (b *batch) free() {
	mem.Free(&b.text)
	mem.Free(&b.postings)
	mem.Free(&b.entries)
}

func (b *batch) fits(term []byte, postings []sortx.Pair) bool {
	return len(b.entries) < cap(b.entries) && len(b.text)+len(term) <= cap(b.text) && len(b.postings)+len(postings) <= cap(b.postings)
}

func (b *batch) add(column int, term []byte, postings []sortx.Pair) {
	b.entries = append(b.entries, entry{
		column: uint16(column), termBytes: uint16(len(term)), termStart: uint32(len(b.text)),
		first: uint32(len(b.postings)), count: uint32(len(postings)),
	})
	b.text = append(b.text, term...)
	b.postings = append(b.postings, postings...)
}

func (b *batch) term(e entry) []byte { return b.text[e.termStart:][:e.termBytes] }

// sorted returns the batch as a source, whose columns must be asked for in ascending order.
func (b *batch) sorted() run.Source {
	slices.SortFunc(b.entries, func(x, y entry) int {
		if x.column != y.column {
			return cmp.Compare(x.column, y.column)
		}
		if order := bytes.Compare(b.term(x), b.term(y)); order != 0 {
			return order
		}
		return cmp.Compare(b.postings[x.first].Doc, b.postings[y.first].Doc)
	})
	stream := &batchStream{batch: b, unread: b.entries}
	return func(column int) posting.Stream {
		stream.column = uint16(column)
		return stream
	}
}

// batchStream joins the pieces of each term of a sorted batch.
type batchStream struct {
	batch  *batch
	column uint16
	unread []entry
	piece  []sortx.Pair // what is left of the entry before those
}

func (s *batchStream) Next() (term []byte, docFreq uint32) {
	for _, e := range s.unread {
		if e.column != s.column || docFreq > 0 && !bytes.Equal(s.batch.term(e), term) {
			break
		}
		term = s.batch.term(e)
		docFreq += e.count
	}
	return term, docFreq
}

func (s *batchStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	clear(lengths)
	for i := range docs {
		if len(s.piece) == 0 {
			s.piece = s.batch.postings[s.unread[0].first:][:s.unread[0].count]
			s.unread = s.unread[1:]
		}
		docs[i], freqs[i] = s.piece[0].Doc, s.piece[0].Freq
		s.piece = s.piece[1:]
	}
}

func (*batchStream) Err() error { return nil }
