package chunk

import (
	"bytes"
	"io"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/internal/mem"
)

// The end of a chunk's last line is sought in reads that double between these sizes.
const (
	firstStepBytes = 2 << 10
	lastStepBytes  = 128 << 10
)

// Job says what a sequence reads.
type Job[T any] struct {
	File io.ReaderAt
	// The chunks have the lines that start from From, which is not 0, and before To.
	From, To int64
	// LongestLine is the length past which a line need not be read.
	LongestLine int
	// Parse is called with each chunk that has text, on the goroutine that read it.
	Parse func(*Chunk[T])
}

// Sequence gives the chunks of a file in order. It reports no errors: it leaves out
// a line that is too long, cannot be read or has no LF, and the caller, who sees the
// gap, reads that part in another way. Its methods are for one goroutine.
type Sequence[T any] struct {
	job     Job[T]
	pool    *Pool[T]
	readers sync.WaitGroup

	next    int64 // where the next range starts
	queue   []*Chunk[T]
	stopped bool
}

// Read starts a sequence. The one before must have been stopped.
func (p *Pool[T]) Read(job Job[T]) *Sequence[T] {
	s := &Sequence[T]{job: job, pool: p, next: job.From}
	ranges := (job.To-job.From)/int64(p.Range) + 1
	for range min(int64(p.Readers), ranges) {
		s.readers.Go(func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			for s.readNext() {
			}
		})
	}
	return s
}

// First waits for the first chunk that has not been taken. It returns nil after the last.
func (s *Sequence[T]) First() *Chunk[T] {
	p := s.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(s.queue) == 0 || !s.queue[0].isRead {
		switch {
		case len(s.queue) == 0 && s.next >= s.job.To:
			return nil
		case p.Readers == 0:
			s.readNext()
		default:
			p.chunkRead.Wait()
		}
	}
	return s.queue[0]
}

// Take makes the chunk that First returned the caller's, who must release it.
func (s *Sequence[T]) Take() {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.queue = slices.Delete(s.queue, 0, 1)
	s.pool.memoryFreed.Broadcast() // another is the first now, and may overdraw
}

// Stop waits for the readers to end, and releases the chunks that were not taken.
func (s *Sequence[T]) Stop() {
	p := s.pool
	p.mu.Lock()
	s.stopped = true
	p.chunkFreed.Broadcast()
	p.memoryFreed.Broadcast()
	p.mu.Unlock()

	s.readers.Wait()
	for _, c := range s.queue {
		c.Release()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	s.queue = nil
	p.trim()
}

// readNext reads and parses the next range, and reports whether there was one.
// The lock is held, except while it works.
func (s *Sequence[T]) readNext() bool {
	p := s.pool
	c := s.awaitChunk()
	if c == nil {
		return false
	}
	from := s.next
	s.next += int64(p.Range)
	s.queue = append(s.queue, c)
	c.sequence = s
	c.isRead = false

	p.mu.Unlock()
	c.read(from)
	if len(c.Text) > 0 {
		s.job.Parse(c)
	}
	p.mu.Lock()

	s.next = max(s.next, c.Start+int64(len(c.Text))) // no line starts inside a long one
	c.isRead = true
	p.noteLength(len(c.Text))
	if c == s.queue[0] {
		p.chunkRead.Signal()
	}
	return true
}

func (s *Sequence[T]) awaitChunk() *Chunk[T] {
	for !s.stopped && s.next < s.job.To {
		if c := s.pool.take(); c != nil {
			return c
		}
		s.pool.chunkFreed.Wait()
	}
	return nil
}

// read sets Text to the lines that start in the range at from.
func (c *Chunk[T]) read(from int64) {
	size := int(min(int64(c.pool.Range), c.sequence.job.To-from))
	if c.buffer == nil {
		c.buffer = mem.Grow(c.buffer, c.pool.ownBytes()/2)
	}
	// The byte before the range tells whether a line starts with it. So each LF among
	// the first size bytes starts a line of this chunk, and the next one ends the chunk.
	origin := from - 1
	step := min(firstStepBytes, size/2)
	c.buffer = c.buffer[:0]
	more := c.readOn(origin, size+step)
	inRange := min(size, len(c.buffer))
	start := bytes.IndexByte(c.buffer[:inRange], '\n') + 1
	if start == 0 {
		c.Start = from
		c.Text = nil
		return
	}

	end := 0
	for searched := inRange; end == 0; {
		if i := bytes.IndexByte(c.buffer[searched:], '\n'); i >= 0 {
			end = searched + i + 1
		} else if searched = len(c.buffer); more && searched-size <= c.sequence.job.LongestLine {
			step = min(2*step+1, lastStepBytes)
			more = c.readOn(origin, step)
		} else {
			end = bytes.LastIndexByte(c.buffer[:inRange], '\n') + 1
		}
	}
	c.Start = origin + int64(start)
	c.Text = c.buffer[start:end]
}

// readOn adds up to n bytes to the buffer, which starts at origin in the file, and
// reports whether more may follow.
func (c *Chunk[T]) readOn(origin int64, n int) bool {
	held := len(c.buffer)
	if held == cap(c.buffer) {
		capacity := mem.NextCapacity(c.buffer, held+n)
		if !c.reserve(capacity + c.pool.ownBytes()/2) {
			return false
		}
		c.buffer = mem.Grow(c.buffer, capacity)
	}
	read, err := c.sequence.job.File.ReadAt(c.buffer[held:min(held+n, cap(c.buffer))], origin+int64(held))
	c.buffer = c.buffer[:held+read]
	return err == nil
}
