package stream

import (
	"errors"
	"io"
)

// readBytes is the size of one read: small enough that the bytes are still in
// the CPU's cache when they are parsed. It is a power of two.
const readBytes = 128 << 10

// lineEndBytes is what a window may hold past its limit: a CRLF.
const lineEndBytes = 2

// ErrTooLong means that a record does not fit the window's limit.
var ErrTooLong = errors.New("record too long")

var errEndOfPart = errors.New("the rest of the stream is not at hand")

// Window shows the next bytes of a stream as one slice, so that a parser can
// hand out parts of it without copying.
type Window struct {
	source io.Reader
	buffer Buffer
	start  int
	limit  int
	atEOF  bool
}

// Reset points the window at a new stream, whose records may be limit bytes long.
func (w *Window) Reset(source io.Reader, limit int) {
	w.buffer.Reset()
	w.source = source
	w.limit = limit
	w.start = 0
	w.atEOF = false
}

// ShowPart points the window at a part from the midst of a stream. Reading past it is an
// error, so that no parser takes its end for the stream's.
func (w *Window) ShowPart(part []byte, limit int) {
	w.Reset(nil, limit)
	w.buffer.B = part
}

// Bytes returns the unconsumed bytes. The caller may change them. They are valid
// until the next Fill, More or Reset.
func (w *Window) Bytes() []byte { return w.buffer.B[w.start:] }

// Discard consumes n bytes.
func (w *Window) Discard(n int) { w.start += n }

// AtEOF reports whether Bytes reaches to the end of the stream.
func (w *Window) AtEOF() bool { return w.atEOF }

// Head returns the next n bytes, or fewer if the stream ends, and reports whether
// they are all that is left. The result does not depend on how reads were split.
func (w *Window) Head(n int) (head []byte, whole bool, err error) {
	if err := w.Fill(n + 1); err != nil {
		return nil, false, err
	}
	data := w.Bytes()
	return data[:min(n, len(data))], len(data) <= n, nil
}

// More extends the window for a record that is not complete yet. It grows by a
// share of its size, so that parsing the record again each time stays linear.
func (w *Window) More() error {
	const growthShare = 4
	held := len(w.Bytes())
	room := w.limit - held + lineEndBytes
	if room < 0 {
		return ErrTooLong
	}
	return w.Fill(held + min(held/growthShare, room) + 1)
}

// Fill reads until the window holds n bytes or the stream ends.
func (w *Window) Fill(n int) error {
	for len(w.Bytes()) < n && !w.atEOF {
		if w.source == nil {
			return errEndOfPart
		}
		if w.start > 0 {
			w.buffer.B = w.buffer.B[:copy(w.buffer.B, w.Bytes())]
			w.start = 0
		}
		if err := w.buffer.Grow(readBytes); err != nil {
			return err
		}
		held := len(w.buffer.B)
		read, err := w.source.Read(w.buffer.B[held : held+readBytes])
		w.buffer.B = w.buffer.B[:held+read]
		w.atEOF = err == io.EOF
		if err != nil && !w.atEOF {
			return err
		}
	}
	return nil
}
