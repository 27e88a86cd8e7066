package paged

import (
	"context"
	"io"

	"github.com/ftsblob/ftsblob/internal/crc"
)

// A file without pages has one checksum for a whole section. Passing it says
// nothing of a later read: the file may have been cut under its mapping since, or
// its source may give other bytes. So the one pass notes the running checksum after
// each piece, and every later read is held against those.

const (
	minPieceBytes = PageBytes
	// maxPieces keeps the notes of a section within 1 MiB. Its pieces grow instead.
	maxPieces = 256 << 10
)

// pieceSums has the checksum of all bytes before each piece, and then of all.
type pieceSums struct {
	pieceBytes int64
	before     []uint32
}

// Checked reads a section of a file without pages, which must have the given
// CRC32C. It returns a copy of the section that gives those same bytes, or an error.
func (s *Section) Checked(ctx context.Context, sum uint32) (*Section, error) {
	sums := &pieceSums{pieceBytes: minPieceBytes}
	for s.Size() > maxPieces*sums.pieceBytes {
		sums.pieceBytes *= 2
	}
	sums.before = make([]uint32, 1, s.Size()/sums.pieceBytes+2)
	w := s.Window(Bulk)
	var running uint32
	for off := int64(0); off < s.Size(); off += sums.pieceBytes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		piece, err := w.ReadUpTo(off, sums.pieceBytes)
		if err != nil {
			return nil, err
		}
		running = crc.Update(running, piece)
		sums.before = append(sums.before, running)
	}
	if running != sum {
		s.file.forgetFetched()
		return nil, s.Corrupt(0, "the section fails its checksum")
	}
	checked := *s
	checked.sums = sums
	return &checked, nil
}

// around returns the whole pieces that hold n bytes at off.
func (p *pieceSums) around(off, n, size int64) Span {
	end := (off + n + p.pieceBytes - 1) / p.pieceBytes * p.pieceBytes
	return Span{off - off%p.pieceBytes, min(end, size)}
}

// readPieces fills buf with whole pieces from off on.
func (s *Section) readPieces(src io.ReaderAt, buf []byte, off int64) error {
	if err := s.file.readFull(src, buf, s.Start+off); err != nil {
		return err
	}
	p := s.sums
	first := off / p.pieceBytes
	end := (off + int64(len(buf)) + p.pieceBytes - 1) / p.pieceBytes
	if crc.Update(p.before[first], buf) != p.before[end] {
		s.file.forgetFetched()
		return s.Corrupt(off, "the bytes are no longer those that passed the section's checksum")
	}
	return nil
}

// ReaderAt reads a section that Checked returned. It is safe for concurrent use.
func (s *Section) ReaderAt(pass Pass) io.ReaderAt {
	if pass == Bulk {
		return pieceReader{s, s.file.unmapped}
	}
	return pieceReader{s, s.file.src}
}

type pieceReader struct {
	section *Section
	src     io.ReaderAt
}

func (r pieceReader) ReadAt(p []byte, off int64) (int, error) {
	s := r.section
	n := int64(len(p))
	if off < 0 || n > s.Size()-off {
		return 0, s.outside(off, n)
	}
	pieces := s.sums.around(off, n, s.Size())
	if pieces.Size() == n {
		if err := s.readPieces(r.src, p, off); err != nil {
			return 0, err
		}
		return len(p), nil
	}
	buf := make([]byte, pieces.Size())
	if err := s.readPieces(r.src, buf, pieces.Start); err != nil {
		return 0, err
	}
	return copy(p, buf[off-pieces.Start:]), nil
}
