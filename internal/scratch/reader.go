package scratch

import "io"

// Reader reads a chain or a spool from its start, through one extent of memory.
type Reader struct {
	file   *File
	before [][]byte // extents in memory that precede the chain
	chain  Chain
	after  []byte // the one that follows it

	buf    []byte
	unread []byte // of the current extent
	joined []byte
	err    error
}

// NewReader returns a reader of c.
func (f *File) NewReader(c Chain) *Reader { return &Reader{file: f, chain: c} }

// Take returns the next n bytes, valid until the next call. If the stream fails
// or ends first, they are zeros, and Err says why.
func (r *Reader) Take(n int) []byte {
	if n > len(r.unread) {
		return r.takeAcross(n)
	}
	taken := r.unread[:n]
	r.unread = r.unread[n:]
	return taken
}

func (r *Reader) takeAcross(n int) []byte {
	r.joined = r.joined[:0]
	for len(r.joined) < n && r.fill() {
		r.joined = append(r.joined, r.Take(min(n-len(r.joined), len(r.unread)))...)
	}
	return append(r.joined, make([]byte, n-len(r.joined))...)
}

// copyTo writes the next n bytes to w.
func (r *Reader) copyTo(w io.Writer, n int64) (written int64, err error) {
	for written < n && r.fill() {
		m, err := w.Write(r.Take(int(min(n-written, int64(len(r.unread))))))
		written += int64(m)
		if err != nil {
			return written, err
		}
	}
	return written, r.err
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// fill reports whether there is something to read.
func (r *Reader) fill() bool {
	switch {
	case r.err != nil, len(r.unread) > 0:
	case len(r.before) > 0:
		r.unread = r.before[0][HeaderBytes:]
		r.before = r.before[1:]
	case r.chain.size > 0:
		size := r.file.firstExtentBytes(r.chain)
		if r.buf == nil {
			r.buf = make([]byte, size) // no later extent is larger
		}
		r.chain, r.err = r.file.read(r.chain, r.buf[:size])
		if r.err == nil {
			r.unread = r.buf[HeaderBytes:size]
		}
	case len(r.after) > 0:
		r.unread = r.after[HeaderBytes:]
		r.after = nil
	default:
		r.err = io.ErrUnexpectedEOF
	}
	return r.err == nil
}
