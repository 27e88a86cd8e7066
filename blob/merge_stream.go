package blob

import (
	"context"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// blobStream is the term stream of a stretch of a blob's documents, renumbered,
// and without the dropped ones.
type blobStream struct {
	ctx     context.Context
	label   string
	docs    format.DocRange
	numbers *inputMap
	table   docTable

	column *Column
	terms  format.Terms
	cursor *Cursor
	// filtered is set when not every posting of a term is wanted.
	filtered bool
	// liveCells is the document frequency of the empty term, until that is given.
	liveCells uint32
	nextCell  int // while the empty term is read; -1 after

	blockDocs, blockFreqs []uint32
	// unaccounted is the column's tokens that no posting has claimed yet.
	unaccounted int64
	err         error
}

// lengthVisitor calls use for each cell of the stretch that is not empty.
type lengthVisitor func(use func(doc, length uint32)) error

func (s *blobStream) openIDs(r *Reader) posting.Stream {
	if !r.HasIDs() {
		s.liveCells = 0
		s.terms = nil
		return s
	}
	return s.open(r.idTerms, func(use func(doc, length uint32)) error {
		return r.stored.IDs.Each(s.docs, func(doc uint32, _ []byte) error {
			use(doc, 1)
			return nil
		})
	})
}

func (s *blobStream) openColumn(c *Column, withPositions bool) posting.Stream {
	s.open(c, func(use func(doc, length uint32)) error { return format.EachLength(c.index, s.docs, use) })
	if withPositions {
		return &positionStream{blobStream: s, trail: c.newCursor(paged.Bulk)}
	}
	return s
}

func (s *blobStream) open(c *Column, eachLength lengthVisitor) posting.Stream {
	s.column = c
	s.terms = nil
	s.liveCells = 0
	s.unaccounted = 0
	s.filtered = s.table.numbers != nil || s.docs.Size() < int64(s.numbers.documents)
	s.table.reset()
	err := eachLength(func(doc, length uint32) {
		at := doc - s.docs.First
		s.table.add(int(at), length)
		s.unaccounted += int64(length)
		if s.table.numbers != nil {
			s.table.numbers[at] = s.numbers.renumber(doc)
		}
		if s.newNumber(doc) != NoDoc {
			s.liveCells++
		}
	})
	s.table.narrow()
	if err == nil && (s.liveCells > 0 || !s.filtered) {
		s.terms, err = c.index.Terms(nil, paged.Bulk)
		s.cursor = c.newCursor(paged.Bulk)
	}
	s.fail(err)
	return s
}

// newNumber takes a document that is not empty.
func (s *blobStream) newNumber(doc uint32) uint32 {
	if s.table.numbers == nil {
		return s.numbers.base + doc
	}
	return s.table.numbers[doc-s.docs.First]
}

func (s *blobStream) Next() (term []byte, docFreq uint32) {
	if s.liveCells > 0 && s.err == nil {
		docFreq = s.liveCells
		s.liveCells = 0
		s.nextCell = 0
		return nil, docFreq
	}
	s.nextCell = -1
	const termsPerLook = 1024 // at the context
	for skipped := 1; s.terms != nil && s.err == nil; skipped++ {
		t, err := s.terms.Next()
		if t == nil {
			s.terms = nil
			s.fail(err)
			s.checkAccounts()
			break
		}
		docFreq = t.DocFreq
		if s.filtered {
			docFreq = s.countLive(t)
		}
		if docFreq > 0 {
			s.start(t)
			return t.Text, docFreq
		}
		if skipped%termsPerLook == 0 {
			s.fail(s.ctx.Err())
		}
	}
	return nil, 0
}

func (s *blobStream) start(t *format.Term) {
	s.cursor.reset(t)
	s.blockDocs, s.blockFreqs = nil, nil
}

// countLive costs a second decoding of the list, and spares every later stage
// from not knowing how long it is.
func (s *blobStream) countLive(t *format.Term) (live uint32) {
	s.start(t)
	for s.nextBlock() {
		for i, doc := range s.blockDocs {
			s.unaccounted -= int64(s.blockFreqs[i])
			if s.newNumber(doc) != NoDoc {
				live++
			}
		}
	}
	return live
}

// nextBlock loads the next postings of the stretch. Each of them is in the table.
func (s *blobStream) nextBlock() bool {
	var more bool
	if s.blockDocs == nil {
		more = s.cursor.Advance(s.docs.First)
	} else {
		more = s.cursor.NextBlock()
	}
	docs, freqs := s.cursor.Block()
	if !more || len(docs) == 0 || docs[0] > s.docs.Last {
		s.fail(s.cursor.Err())
		return false
	}
	if docs[len(docs)-1] > s.docs.Last {
		end, _ := slices.BinarySearch(docs, s.docs.Last+1)
		docs = docs[:end]
	}
	if int64(docs[len(docs)-1]-s.docs.First) >= int64(s.table.count) {
		s.disagree()
		return false
	}
	s.blockDocs, s.blockFreqs = docs, freqs[:len(docs)]
	return true
}

func (s *blobStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	if s.nextCell >= 0 {
		s.readCells(docs, freqs, lengths)
		return
	}
	for len(docs) > 0 {
		if len(s.blockDocs) == 0 && !s.nextBlock() {
			s.disagree()
			return
		}
		count := min(len(s.blockDocs), len(docs))
		tokens, fit := s.lookUp(lengths, s.blockDocs[:count])
		if !fit {
			s.disagree()
		} else if !s.filtered {
			s.unaccounted -= tokens
		}
		copy(freqs, s.blockFreqs[:count])
		live := s.renumber(docs, freqs, lengths, s.blockDocs[:count])
		docs, freqs, lengths = docs[live:], freqs[live:], lengths[live:]
		s.blockDocs, s.blockFreqs = s.blockDocs[count:], s.blockFreqs[count:]
	}
}

// lookUp gives the lengths of the block's first postings, and the tokens that those account for.
func (s *blobStream) lookUp(lengths, docs []uint32) (tokens int64, fit bool) {
	if s.column.info.GivenLengths {
		return 0, s.table.lookUpGiven(lengths, docs, s.blockFreqs, s.docs.First)
	}
	return s.table.lookUp(lengths, docs, s.blockFreqs, s.docs.First)
}

// renumber fills in docs from old, moves the live postings to the front, and
// returns their number.
func (s *blobStream) renumber(docs, freqs, lengths, old []uint32) (live int) {
	docs = docs[:len(old)]
	if s.table.numbers == nil {
		base := s.numbers.base
		for i, doc := range old {
			docs[i] = base + doc
		}
		return len(old)
	}
	for i, doc := range old {
		docs[i] = s.table.numbers[doc-s.docs.First]
	}
	for i, doc := range docs {
		// Every posting is moved, since whether it is live would be a poor branch.
		docs[live], freqs[live], lengths[live] = doc, freqs[i], lengths[i]
		if doc != NoDoc {
			live++
		}
	}
	return live
}

func (s *blobStream) readCells(docs, freqs, lengths []uint32) {
	for got := 0; got < len(docs); s.nextCell++ {
		at := uint32(s.nextCell)
		length := s.table.length(at)
		if length == 0 {
			continue
		}
		if doc := s.newNumber(s.docs.First + at); doc != NoDoc {
			docs[got], freqs[got], lengths[got] = doc, length, length
			got++
		}
	}
}

func (s *blobStream) checkAccounts() {
	switch {
	case s.column.info.GivenLengths: // they owe nothing to the frequencies
	case s.unaccounted > 0 && !s.column.reader.format.traits().RecordsSchema:
		// The format does not record pruning, so this is the only sign of it.
		s.fail(fmt.Errorf("%w, or its columns were named in the wrong order: column %q has tokens that no term accounts for",
			ErrFinal, s.column.info.Name))
	case s.unaccounted != 0:
		s.disagree()
	}
}

func (s *blobStream) disagree() { s.fail(s.column.index.Disagreement()) }

func (s *blobStream) fail(err error) {
	if s.err == nil && err != nil {
		s.err = fmt.Errorf("%s: %w", s.label, err)
	}
}

func (s *blobStream) Err() error { return s.err }

// positionStream is a blobStream with positions. They lag behind the postings, so a
// second cursor trails the first.
type positionStream struct {
	*blobStream
	trail   *Cursor
	started bool // on the current term
}

func (s *positionStream) Next() (term []byte, docFreq uint32) {
	s.started = false
	return s.blobStream.Next()
}

func (s *positionStream) ReadPositions(dst []uint32) {
	if !s.started && s.err == nil {
		s.started = true
		s.trail.reset(s.cursor.current)
		s.settleTrail(s.trail.Advance(s.docs.First))
	}
	for s.err == nil {
		dst = dst[s.trail.ReadPositions(dst):]
		if len(dst) == 0 {
			return
		}
		s.settleTrail(s.trail.Next())
	}
}

// settleTrail moves on to a live posting. There is one, or no position would be owed.
func (s *positionStream) settleTrail(onPosting bool) {
	for onPosting && int64(s.trail.Doc()-s.docs.First) < int64(s.table.count) {
		if s.newNumber(s.trail.Doc()) != NoDoc {
			return
		}
		onPosting = s.trail.Next()
	}
	s.fail(s.trail.Err())
	s.disagree()
}
