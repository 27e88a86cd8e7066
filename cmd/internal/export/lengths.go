package export

import (
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/posting"
)

// docRange is the documents from first up to end.
type docRange struct{ first, end int64 }

func (r docRange) size() int64 { return r.end - r.first }

// cell is what a rebuild knows of a document in one column.
type cell struct {
	length uint32
	// unclaimed is the tokens that no posting has accounted for yet.
	unclaimed uint32
}

// lengthStream gives postings their lengths, which it learns from the empty term,
// and checks that the frequencies of each document add up to its length, unless that was given.
type lengthStream struct {
	posting.Stream
	rebuilder *rebuilder
	column    string
	given     bool
	first     uint32
	cells     []cell
	unclaimed int64
	term      []byte
	err       error
}

// withLengths takes a stream that has no document outside docs. The result is
// valid until the next call.
func (b *rebuilder) withLengths(stream posting.Stream, column int, docs docRange) posting.Stream {
	mem.Free(&b.cells)
	b.cells = mem.Make[cell](int(docs.size()))
	s := &lengthStream{Stream: stream, rebuilder: b, column: b.Columns[column].Name, first: uint32(docs.first), cells: b.cells}
	s.given = b.Columns[column].GivenLengths
	if positions, ok := stream.(posting.PositionStream); ok {
		return run.WithPositions(s, positions)
	}
	return s
}

func (s *lengthStream) Next() (term []byte, docFreq uint32) {
	if s.err != nil {
		return nil, 0
	}
	s.term, docFreq = s.Stream.Next()
	if docFreq == 0 && !s.given && s.unclaimed > 0 && s.Err() == nil {
		s.err = s.explainUnclaimed()
	}
	return s.term, docFreq
}

func (s *lengthStream) Read(dst *posting.Chunk, n int) {
	s.Stream.Read(dst, n)
	if s.Err() != nil {
		return
	}
	added := dst.Slice(dst.Len()-n, dst.Len())
	switch {
	case len(s.term) == 0:
		s.learn(added)
	case s.given:
		s.lookUp(added)
	default:
		s.claim(added)
	}
}

func (s *lengthStream) lookUp(added posting.Chunk) {
	for i, doc := range added.Docs {
		if added.Lengths[i] = s.cells[doc-s.first].length; added.Lengths[i] == 0 {
			s.err = s.rebuilder.errorf("column %q: document %d has the term %.100q, and no length", s.column, doc, s.term)
			return
		}
	}
}

func (s *lengthStream) claim(added posting.Chunk) {
	for i, doc := range added.Docs {
		c := &s.cells[doc-s.first]
		freq := added.Freqs[i]
		if freq > c.unclaimed {
			s.err = s.rebuilder.errorf("column %q: with the term %.100q, the tf of document %d add up to more than its length of %d",
				s.column, s.term, doc, c.length)
			return
		}
		c.unclaimed -= freq
		s.unclaimed -= int64(freq)
		added.Lengths[i] = c.length
	}
}

func (s *lengthStream) learn(cells posting.Chunk) {
	longest := s.rebuilder.Pruning.MaxTokens
	for i, doc := range cells.Docs {
		length := cells.Freqs[i]
		if longest > 0 && length > longest {
			s.err = s.rebuilder.errorf("column %q: document %d has a length of %d, and max_tokens is %d", s.column, doc, length, longest)
			return
		}
		s.cells[doc-s.first] = cell{length, length}
		cells.Lengths[i] = length
		s.unclaimed += int64(length)
	}
}

// explainUnclaimed returns nil if the blob may have tokens without a term.
func (s *lengthStream) explainUnclaimed() error {
	switch b := s.rebuilder; {
	case !mayLackTerms(b.Format, b.Pruning.MaxDocShare):
		i := slices.IndexFunc(s.cells, func(c cell) bool { return c.unclaimed > 0 })
		return b.errorf("column %q: the tf of document %d add up to %d, less than its length of %d",
			s.column, s.first+uint32(i), s.cells[i].length-s.cells[i].unclaimed, s.cells[i].length)
	case b.format == blob.Compact && b.Pruning.MaxDocShare == 0:
		return b.errorf("column %q has tokens that no term accounts for, so it can be rebuilt only in the infino format", s.column)
	}
	return nil
}

func (s *lengthStream) Err() error { return cmp.Or(s.err, s.Stream.Err()) }
