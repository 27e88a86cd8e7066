package stream

import (
	"io"
	"slices"
)

// Peeker is a reader that can look ahead and take bytes back. While it holds
// none, reads pass straight through, with no copy.
type Peeker struct {
	source io.Reader
	held   []byte
	start  int
	err    error
}

// Reset points the peeker at a new stream, and keeps its memory.
func (p *Peeker) Reset(source io.Reader) {
	*p = Peeker{source: source, held: p.held[:0]}
}

// Peek returns the next n bytes without consuming them. It returns fewer at the
// end of the stream and before an error, which Read then reports.
func (p *Peeker) Peek(n int) []byte {
	if len(p.held)-p.start < n {
		p.compact()
		p.held = slices.Grow(p.held, n-len(p.held))
		for len(p.held) < n && p.err == nil {
			var read int
			read, p.err = p.source.Read(p.held[len(p.held):n])
			p.held = p.held[:len(p.held)+read]
		}
	}
	return p.held[p.start:min(p.start+n, len(p.held))]
}

// Held returns how many bytes were read from the stream and not consumed yet.
func (p *Peeker) Held() int { return len(p.held) - p.start }

// Forget drops those, after the stream has moved.
func (p *Peeker) Forget() { p.Reset(p.source) }

// Discard consumes n bytes that Peek returned.
func (p *Peeker) Discard(n int) { p.start += n }

// Unread puts data back in front of the stream.
func (p *Peeker) Unread(data []byte) {
	p.compact()
	p.held = slices.Insert(p.held, 0, data...)
}

// Read returns either bytes or an error, never both.
func (p *Peeker) Read(into []byte) (n int, err error) {
	if p.start < len(p.held) {
		n = copy(into, p.held[p.start:])
		p.start += n
		return n, nil
	}
	if p.err == nil {
		n, p.err = p.source.Read(into)
	}
	if n > 0 {
		return n, nil
	}
	return 0, p.err
}

func (p *Peeker) compact() {
	p.held = p.held[:copy(p.held, p.held[p.start:])]
	p.start = 0
}
