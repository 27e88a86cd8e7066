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
	run   int64 // how far it has come without a leap, if the file is far
	// Until, unless it is zero, is an offset past which reading ahead is of no use.
	Until int64
}

const (
	maxReadAhead = 32 << 10
	// maxSlicesAhead lets the buffers of a few lists stay in the CPU's first cache.
	maxSlicesAhead = 8 << 10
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
	if w.file.far != nil {
		w.followRun(off)
	}
	switch {
	case !w.continuesAt(off):
		w.ahead = 0
	case w.readsSlices():
		w.ahead = min(2*w.ahead+sliceBytes, maxSlicesAhead)
	default:
		w.ahead = min(2*w.ahead+PageBytes, maxReadAhead)
	}
	w.at = off
	w.data = nil
	wanted := n
	if w.file.far == nil || w.pass == Bulk { // a cache reads ahead by itself, and only when it has to fetch
		wanted = min(n+w.ahead, w.Size()-off)
	}
	if w.Until > 0 && w.readsSlices() {
		wanted = max(n, min(wanted, w.Until-off))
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
	isHop := w.pass == Bulk && gap <= PageBytes || w.readsSlices() && gap <= sliceBytes
	return w.data != nil && off >= w.at && (gap <= 0 || isHop)
}

func (w *Window) followRun(off int64) {
	if w.data != nil && off >= w.at && off-w.at-int64(len(w.data)) <= maxReadAhead {
		w.run += off - w.at
	} else {
		w.run = 0
	}
}

// readsSlices reports whether w may read less than whole pages.
func (w *Window) readsSlices() bool {
	return w.pass == Sparing && w.file.paged && w.file.notes.areKept()
}

func (w *Window) source() io.ReaderAt {
	switch {
	case w.file.far != nil:
		return farWindow{*w}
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

// fillPages loads whole pages or slices, checks them, and closes the gaps that their
// checksums leave.
func (w *Window) fillPages(off, n int64) error {
	if n == 0 {
		return nil
	}
	first := fileOffset(w.Start + off)
	span := w.around(first, fileOffset(w.Start+off+n-1))
	w.resize(span.Size())
	if err := w.file.readFull(w.source(), w.buf, span.Start); err != nil {
		return err
	}
	payload := w.buf[:0]
	for at := span.Start; at < span.End; {
		pageEnd := min(at-at%PageBytes+PageBytes, w.file.size)
		part := w.buf[at-span.Start : min(pageEnd, span.End)-span.Start]
		if !w.isSound(part, at) {
			w.file.forgetFetched()
			return &CorruptError{Section: w.Name, Column: w.Column, Offset: at - at%PageBytes, Reason: "the page fails its checksum"}
		}
		if pageEnd <= span.End {
			part = part[:len(part)-crc.Bytes]
		}
		payload = append(payload, part...)
		at = pageEnd
	}
	payload = payload[first-span.Start:]
	w.data = payload[:min(int64(len(payload)), w.Size()-off)]
	return nil
}

// around returns the least of the file that can be checked, from one of its bytes to another.
func (w *Window) around(first, last int64) Span {
	span := Span{first - first%PageBytes, min(last-last%PageBytes+PageBytes, w.file.size)}
	if w.file.notes.of(first/PageBytes) != nil {
		span.Start = first - first%sliceBytes
	}
	if w.file.notes.of(last/PageBytes) != nil {
		span.End = last - last%sliceBytes + sliceBytes
	}
	return span
}

// isSound takes what was read of one page, and its offset in the file.
func (w *Window) isSound(part []byte, at int64) bool {
	number := at / PageBytes
	switch note := w.file.notes.of(number); {
	case note != nil:
		return note.vouchesFor(part, at)
	case w.readsSlices() && len(part) == PageBytes && len(w.buf) <= 2*PageBytes:
		return w.file.notes.take(part, number)
	default:
		return pageIsSound(part, number)
	}
}

func (w *Window) resize(n int64) { w.buf = slices.Grow(w.buf[:0], int(n))[:n] }
