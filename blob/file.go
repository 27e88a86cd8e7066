package blob

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/internal/crc"
)

// file is the bytes of a blob, wherever they are. All reading goes through
// range reads that can fail.
type file struct {
	src io.ReaderAt
	// unmapped is src, or reads the same bytes without leaving them mapped.
	unmapped io.ReaderAt
	far      *cachedSource // src, if it has a cache
	size     int64
	paged    bool
	closed   atomic.Bool
}

func (f *file) readFull(src io.ReaderAt, p []byte, off int64) error {
	if f.closed.Load() {
		return ErrClosed
	}
	err := readExactly(src, p, off)
	if errors.Is(err, fs.ErrClosed) && f.closed.Load() {
		return ErrClosed
	}
	return err
}

func readExactly(src io.ReaderAt, p []byte, off int64) error {
	n, err := src.ReadAt(p, off)
	switch {
	case n == len(p):
		return nil
	case err == nil, errors.Is(err, io.EOF):
		return fmt.Errorf("the blob was cut short at offset %d: %w", off+int64(n), io.ErrUnexpectedEOF)
	}
	return err
}

// span is a range of offsets.
type span struct{ start, end int64 }

func (s span) size() int64 { return s.end - s.start }

// section is a named span of a file. Its methods count offsets from its start.
type section struct {
	span
	file         *file
	name, column string
}

func (s *section) fileOffset(off int64) int64 {
	if s.file.paged {
		return fileOffset(s.start + off)
	}
	return s.start + off
}

func (s *section) corrupt(off int64, format string, args ...any) error {
	at := s.fileOffset(min(max(off, 0), s.size()))
	return &CorruptError{Section: s.name, Column: s.column, Offset: at, Reason: fmt.Sprintf(format, args...)}
}

// readAll returns the section in memory of its own.
func (s *section) readAll() ([]byte, error) {
	w := window{section: s}
	return w.read(0, s.size())
}

// window reads a section through a buffer, and reads ahead while its use is
// sequential. It is for one goroutine.
type window struct {
	*section
	// bulk is for a pass over much of the blob that must not grow the process.
	bulk  bool
	buf   []byte
	data  []byte // part of buf
	at    int64  // the offset of data
	ahead int64
}

const (
	maxReadAhead = 32 << 10
	// maxRead keeps a size inside an int, and a made-up one from wrapping.
	maxRead = 1<<31 - 1<<22
)

// read returns n bytes, valid until the next call.
func (w *window) read(off, n int64) ([]byte, error) {
	if skip := off - w.at; skip >= 0 && n >= 0 && n <= int64(len(w.data))-skip {
		return w.data[skip:][:n], nil
	}
	if off < 0 || n < 0 || n > w.size()-off || n > maxRead {
		return nil, w.corrupt(off, "a reference to %d bytes at %d leads outside the section", n, off)
	}
	if w.continuesAt(off) {
		w.ahead = min(2*w.ahead+pageBytes, maxReadAhead)
	} else {
		w.ahead = 0
	}
	w.at, w.data = off, nil
	wanted := n
	if w.file.far == nil { // which reads ahead by itself, and only when it has to fetch
		wanted = min(n+w.ahead, w.size()-off)
	}
	if err := w.fill(off, wanted); err != nil {
		return nil, err
	}
	return w.data[:n], nil
}

// continuesAt reports whether a read at off is sequential. In a bulk pass that
// allows for a hop, since several windows may take turns along one section.
func (w *window) continuesAt(off int64) bool {
	gap := off - w.at - int64(len(w.data))
	return w.data != nil && off >= w.at && (gap <= 0 || w.bulk && gap <= pageBytes)
}

// readUpTo is read, but stops at the end of the section.
func (w *window) readUpTo(off, n int64) ([]byte, error) {
	return w.read(off, max(min(n, w.size()-off), 0))
}

func (w *window) source() io.ReaderAt {
	switch {
	case w.file.far != nil:
		return farWindow{w.file.far, w.section, w.ahead}
	case w.bulk:
		return w.file.unmapped
	}
	return w.file.src
}

// fill loads at least n bytes at off, and the rest of their last page.
func (w *window) fill(off, n int64) error {
	src := w.source()
	if !w.file.paged {
		const leastWorthReading = 512
		w.resize(min(max(n, leastWorthReading), w.size()-off))
		if err := w.file.readFull(src, w.buf, w.start+off); err != nil {
			return err
		}
		w.data = w.buf
		return nil
	}

	first, end := (w.start+off)/pagePayload, (w.start+off+n+pagePayload-1)/pagePayload
	w.resize(min(end*pageBytes, w.file.size) - first*pageBytes)
	if err := w.file.readFull(src, w.buf, first*pageBytes); err != nil {
		return err
	}
	payload, number := w.buf[:0], first
	for page := range slices.Chunk(w.buf, pageBytes) {
		if !pageIsSound(page, number) {
			if w.file.far != nil {
				w.file.far.forget()
			}
			return &CorruptError{Section: w.name, Column: w.column, Offset: number * pageBytes, Reason: "the page fails its checksum"}
		}
		payload = append(payload, page[:len(page)-crc.Bytes]...)
		number++
	}
	payload = payload[w.start+off-first*pagePayload:]
	w.data = payload[:min(int64(len(payload)), w.size()-off)]
	return nil
}

func (w *window) resize(n int64) { w.buf = slices.Grow(w.buf[:0], int(n))[:n] }

// each shows use the whole section, a piece at a time.
func (w *window) each(use func(piece []byte) error) error {
	for off := int64(0); off < w.size(); off += maxReadAhead {
		piece, err := w.readUpTo(off, maxReadAhead)
		if err == nil {
			err = use(piece)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
