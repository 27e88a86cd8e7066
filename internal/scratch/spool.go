package scratch

import "io"

// Spool is a byte stream that is written once and then read. Its start stays in
// memory, up to a limit, and the rest goes to the scratch file.
//
// The first error sticks: later writes do nothing, and Err and readers report
// it. So a caller may check once after many writes.
type Spool struct {
	file    *File
	maxHeld int
	held    [][]byte // full extents kept in memory
	spare   [][]byte
	chain   Chain
	extent  []byte // being filled
	size    int64
	err     error
}

// NewSpool returns a spool that holds about memory bytes, and one extent at least.
func (f *File) NewSpool(memory int) *Spool {
	return &Spool{file: f, maxHeld: memory/f.extentBytes - 1}
}

// Write implements io.Writer.
func (s *Spool) Write(p []byte) (int, error) {
	s.Add(p)
	return len(p), s.err
}

// Add is Write for callers that check Err later.
func (s *Spool) Add(p []byte) {
	s.size += int64(len(p))
	for len(p) > 0 && s.err == nil {
		if len(s.extent) == 0 {
			s.extent = append(s.extent, make([]byte, HeaderBytes)...)
		}
		n := min(len(p), s.file.extentBytes-len(s.extent))
		s.extent = append(s.extent, p[:n]...)
		p = p[n:]
		if len(s.extent) == s.file.extentBytes {
			s.retire()
		}
	}
}

func (s *Spool) retire() {
	if len(s.held) >= s.maxHeld {
		s.err = s.file.Append(&s.chain, s.extent)
		s.extent = s.extent[:0]
		return
	}
	s.held = append(s.held, s.extent)
	if last := len(s.spare) - 1; last >= 0 {
		s.extent = s.spare[last][:0]
		s.spare = s.spare[:last]
	} else {
		s.extent = make([]byte, 0, s.file.extentBytes)
	}
}

// Size returns the bytes written.
func (s *Spool) Size() int64 { return s.size }

// Err returns the first error.
func (s *Spool) Err() error { return s.err }

// Reset empties the spool, and keeps its memory and its error.
func (s *Spool) Reset() {
	s.spare = append(s.spare, s.held...)
	s.held = s.held[:0]
	s.extent = s.extent[:0]
	s.chain = Chain{}
	s.size = 0
}

// Detach writes out what a spool without memory still holds and returns its
// chain, which leaves the spool free for the next stream.
func (s *Spool) Detach() (Chain, error) {
	if s.err == nil && len(s.extent) > 0 {
		s.err = s.file.Append(&s.chain, s.extent)
	}
	chain := s.chain
	s.Reset()
	return chain, s.err
}

// Mark is a place in a spool. The zero value is its start.
type Mark struct {
	held   int   // extents in memory before it
	chain  Chain // as it was then
	within int   // payload before it in its own extent
}

// Mark returns the place of the next byte to be written.
func (s *Spool) Mark() Mark {
	return Mark{len(s.held), s.chain, max(len(s.extent)-HeaderBytes, 0)}
}

// ReaderAt reads what was written from m on. It is valid until the next write.
func (s *Spool) ReaderAt(m Mark) *Reader {
	r := &Reader{file: s.file, before: s.held[m.held:], chain: s.chain, after: s.extent, err: s.err}
	if m.chain.size > 0 {
		r.chain.first = m.chain.next
		r.chain.size = s.chain.size - m.chain.size
	}
	r.Take(m.within)
	return r
}

// WriteTo implements io.WriterTo.
func (s *Spool) WriteTo(w io.Writer) (int64, error) {
	return s.ReaderAt(Mark{}).copyTo(w, s.size)
}
