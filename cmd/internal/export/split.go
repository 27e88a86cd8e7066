package export

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

var le = binary.LittleEndian

// A part lies in two or three spools of scratch, with little-endian numbers:
//
//	terms     document frequency (4) | term length (2) | term | ...
//	postings  document (4) | frequency (4) | ...
//	positions position (4) | ...
const (
	docFreqBytes    = 4
	termLengthBytes = 2
	termEntryBytes  = docFreqBytes + termLengthBytes

	docBytes     = 4
	freqBytes    = 4
	postingBytes = docBytes + freqBytes

	positionBytes = 4
)

// splitPostings is how many postings, or positions, are dealt out at a time.
const splitPostings = 1024

// part is the share of a term stream that falls in a range of documents. A term's
// entry is written after its postings, when their number is known.
type part struct {
	docs            docRange
	terms, postings *scratch.Spool
	positions       *scratch.Spool // nil in a column that keeps none
	entries         int64
	docFreq         uint32 // of the current term, so far
}

// split deals a stream out to parts of width documents each, in one pass. It
// returns those that are not empty.
func split(ctx context.Context, stream posting.Stream, file *scratch.File, docs docRange, width int64) ([]*part, error) {
	s := splitter{first: docs.first, width: width}
	s.source, _ = stream.(posting.PositionStream)
	for first := docs.first; first < docs.end; first += width {
		p := &part{docs: docRange{first, min(first+width, docs.end)}, terms: file.NewSpool(0), postings: file.NewSpool(0)}
		if s.source != nil {
			p.positions = file.NewSpool(0)
		}
		s.parts = append(s.parts, p)
	}
	chunk := posting.NewChunk(splitPostings)
	for term, unread := stream.Next(); unread > 0; term, unread = stream.Next() {
		for unread > 0 {
			chunk.Truncate(0)
			stream.Read(&chunk, int(min(unread, splitPostings)))
			if err := cmp.Or(stream.Err(), ctx.Err()); err != nil {
				return nil, err
			}
			s.deal(chunk)
			if s.source != nil && len(term) > 0 {
				if err := s.dealPositions(ctx, chunk); err != nil {
					return nil, err
				}
			}
			unread -= uint32(chunk.Len())
		}
		if err := s.endTerm(term); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(s.parts, func(p *part) bool { return p.entries == 0 }), stream.Err()
}

type splitter struct {
	first, width int64
	parts        []*part
	touched      []*part // by the current term
	buf          []byte

	source    posting.PositionStream // nil in a column that keeps none
	positions [splitPostings]uint32
}

func (s *splitter) partOf(doc uint32) *part { return s.parts[(int64(doc)-s.first)/s.width] }

func (s *splitter) deal(postings posting.Chunk) {
	for i := 0; i < postings.Len(); {
		p := s.partOf(postings.Docs[i])
		if p.docFreq == 0 {
			s.touched = append(s.touched, p)
		}
		s.buf = s.buf[:0]
		for i < postings.Len() && int64(postings.Docs[i]) < p.docs.end {
			s.buf = le.AppendUint32(s.buf, postings.Docs[i])
			s.buf = le.AppendUint32(s.buf, postings.Freqs[i])
			p.docFreq++
			i++
		}
		p.postings.Add(s.buf)
	}
}

func (s *splitter) dealPositions(ctx context.Context, postings posting.Chunk) error {
	for i, doc := range postings.Docs {
		spool := s.partOf(doc).positions
		for unread := postings.Freqs[i]; unread > 0; {
			positions := s.positions[:min(unread, splitPostings)]
			s.source.ReadPositions(positions)
			s.buf = s.buf[:0]
			for _, position := range positions {
				s.buf = le.AppendUint32(s.buf, position)
			}
			spool.Add(s.buf)
			if err := cmp.Or(s.source.Err(), spool.Err(), ctx.Err()); err != nil {
				return err
			}
			unread -= uint32(len(positions))
		}
	}
	return nil
}

func (s *splitter) endTerm(term []byte) (err error) {
	for _, p := range s.touched {
		s.buf = le.AppendUint32(s.buf[:0], p.docFreq)
		s.buf = le.AppendUint16(s.buf, uint16(len(term)))
		s.buf = append(s.buf, term...)
		p.terms.Add(s.buf)
		p.entries++
		p.docFreq = 0
		err = cmp.Or(err, p.terms.Err(), p.postings.Err())
	}
	s.touched = s.touched[:0]
	return err
}

// open returns the part as a term stream without lengths.
func (p *part) open() posting.Stream {
	stream := &partStream{p.terms.ReaderAt(scratch.Mark{}), p.postings.ReaderAt(scratch.Mark{}), p.entries}
	if p.positions == nil {
		return stream
	}
	return run.WithPositions(stream, partPositions{p.positions.ReaderAt(scratch.Mark{})})
}

type partPositions struct{ *scratch.Reader }

func (p partPositions) ReadPositions(dst []uint32) {
	for piece := range slices.Chunk(dst, splitPostings) {
		src := p.Take(len(piece) * positionBytes)
		for i := range piece {
			piece[i] = le.Uint32(src[i*positionBytes:])
		}
	}
}

type partStream struct {
	terms, postings *scratch.Reader
	unread          int64 // entries
}

func (s *partStream) Next() (term []byte, docFreq uint32) {
	if s.unread == 0 {
		return nil, 0
	}
	s.unread--
	entry := s.terms.Take(termEntryBytes)
	docFreq = le.Uint32(entry)
	term = s.terms.Take(int(le.Uint16(entry[docFreqBytes:])))
	if s.Err() != nil {
		return nil, 0
	}
	return term, docFreq
}

func (s *partStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, _ := dst.Extend(n)
	src := s.postings.Take(n * postingBytes)
	for i := range docs {
		docs[i] = le.Uint32(src[i*postingBytes:])
		freqs[i] = le.Uint32(src[i*postingBytes+docBytes:])
	}
}

func (s *partStream) Err() error { return cmp.Or(s.terms.Err(), s.postings.Err()) }
