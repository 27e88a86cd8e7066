package paged

import (
	"io"
	"slices"

	"github.com/ftsblob/ftsblob/internal/crc"
)

// Pass is how much of a blob a reader is going to touch.
type Pass uint8

const (
	// Sparing is a lookup or a search.
	Sparing Pass = iota
	// Bulk goes over much of the blob, and must leave none of it in memory.
	Bulk
)

// Window reads a section through a buffer, and reads ahead while its use is
// sequential. It is for one goroutine.
type Window struct {
	*Section
	pass  Pass
	buf   []byte
	data  []byte // part of buf
	at    int64  // the offset of data
	ahead int64
}

const (
	maxReadAhead = 32 << 10
	// maxRead keeps a size inside an int, and a made-up one from wrapping. It
	// leaves room for the checksums of its pages.
	maxRead = 2<<30 - 4<<20
)

// Window returns an empty window on the section.
func (s *Section) Window(pass Pass) Window { return Window{Section: s, pass: pass} }

// Read returns n bytes, valid until the next call.
func (w *Window) Read(off, n int64) ([]byte, error) {
	if skip := off - w.at; skip >= 0 && n >= 0 && n <= int64(len(w.data))-skip {
		return w.data[skip:][:n], nil
	}
	if off < 0 || n < 0 || n > w.Size()-off || n > maxRead {
		return nil, w.outside(off, n)
	}
	if w.continuesAt(off) {
		w.ahead = min(2*w.ahead+PageBytes, maxReadAhead)
	} else {
		w.ahead = 0
	}
	w.at = off
	w.data = nil
	wanted := n
	if w.file.far == nil { // which reads ahead by itself, and only when it has to fetch
		wanted = min(n+w.ahead, w.Size()-off)
	}
	if err := w.fill(off, wanted); err != nil {
		return nil, err
	}
	return w.data[:n], nil
}

// ReadOn is Read, but also returns whatever follows those bytes in the buffer. A decoder
// can then load whole words at their end.
func (w *Window) ReadOn(off, n int64) ([]byte, error) {
	if _, err := w.Read(off, n); err != nil {
		return nil, err
	}
	return w.data[off-w.at:], nil
}

// ReadUpTo is Read, but stops at the end of the section.
func (w *Window) ReadUpTo(off, n int64) ([]byte, error) {
	return w.Read(off, max(min(n, w.Size()-off), 0))
}

// Each shows use the whole section, a piece at a time, and keeps none of it.
func (s *Section) Each(use func(piece []byte) error) error {
	w := s.Window(Bulk)
	for off := int64(0); off < s.Size(); off += maxReadAhead {
		piece, err := w.ReadUpTo(off, maxReadAhead)
		if err != nil {
			return err
		}
		if err := use(piece); err != nil {
			return err
		}
	}
	return nil
}

// continuesAt reports whether a read at off is sequential. In a bulk pass that
// allows for a hop, since several windows may take turns along one section.
func (w *Window) continuesAt(off int64) bool {
	gap := off - w.at - int64(len(w.data))
	return w.data != nil && off >= w.at && (gap <= 0 || w.pass == Bulk && gap <= PageBytes)
}

func (w *Window) source() io.ReaderAt {
	switch {
	case w.file.far != nil:
		return farWindow{w.file.far, w.Section, w.ahead}
	case w.pass == Bulk:
		return w.file.unmapped
	}
	return w.file.src
}

// fill loads at least n bytes at off.
func (w *Window) fill(off, n int64) error {
	if w.file.paged {
		return w.fillPages(off, n)
	}
	if w.sums != nil {
		return w.fillPieces(off, n)
	}
	w.resize(n)
	if err := w.file.readFull(w.source(), w.buf, w.Start+off); err != nil {
		return err
	}
	w.data = w.buf
	return nil
}

func (w *Window) fillPieces(off, n int64) error {
	pieces := w.sums.around(off, n, w.Size())
	w.resize(pieces.Size())
	if err := w.readPieces(w.source(), w.buf, pieces.Start); err != nil {
		return err
	}
	w.data = w.buf[off-pieces.Start:]
	return nil
}

// fillPages loads whole pages, checks them, and closes the gaps that their
// checksums leave.
func (w *Window) fillPages(off, n int64) error {
	start := w.Start + off
	firstPage := start / pagePayload
	endPage := (start + n + pagePayload - 1) / pagePayload
	w.resize(min(endPage*PageBytes, w.file.size) - firstPage*PageBytes)
	if err := w.file.readFull(w.source(), w.buf, firstPage*PageBytes); err != nil {
		return err
	}
	payload := w.buf[:0]
	number := firstPage
	for page := range slices.Chunk(w.buf, PageBytes) {
		if !pageIsSound(page, number) {
			w.file.forgetFetched()
			return &CorruptError{Section: w.Name, Column: w.Column, Offset: number * PageBytes, Reason: "the page fails its checksum"}
		}
		payload = append(payload, page[:len(page)-crc.Bytes]...)
		number++
	}
	payload = payload[start-firstPage*pagePayload:]
	w.data = payload[:min(int64(len(payload)), w.Size()-off)]
	return nil
}

func (w *Window) resize(n int64) { w.buf = slices.Grow(w.buf[:0], int(n))[:n] }
