// Package chunk reads a file in pieces of whole lines, side by side, within a
// limit of memory, and gives them back in order.
//
// A [Pool] owns the memory, which outlives any one file. [Pool.Read] starts a
// [Sequence], whose readers each take a range of the file, read the lines that start
// in it as a [Chunk], and call a parser on it. A chunk goes back to the pool when it
// is released, from any goroutine.
package chunk

import (
	"sync"

	"github.com/ftsblob/ftsblob/internal/mem"
)

const (
	// One thread reads, parses and indexes a chunk while it is in the L2 cache.
	cachedBytes = 128 << 10
	// Several take larger ones, as far as memory goes, so that handing over costs little.
	leastBytes = 128 << 10
	mostBytes  = 512 << 10

	// A chunk's own memory is so many times its range. Half is for text, which
	// runs on to a line end, and half for what the parser makes of it.
	ownFactor = 3
	// One part in so many of the pool is kept for the chunks that need more than their own.
	sharedPart = 3
	minChunks  = 4
)

// Sizes says how a pool is laid out.
type Sizes struct {
	// Range is how much of a file a chunk stands for.
	Range int
	// Chunks is how many may be in use at once.
	Chunks int
	// Readers is how many goroutines read. With none, Sequence.First does.
	Readers int
	// Shared is the memory for long lines, beyond the chunks' own.
	Shared int64
}

// SizesFor returns those that keep so many threads busy in so much memory.
func SizesFor(threads int, memory int64) Sizes {
	own := memory - memory/sharedPart
	s := Sizes{Range: cachedBytes, Chunks: 1}
	if threads > 1 {
		wanted := int64(2*threads + minChunks) // for each thread, one to index and one to read
		least := max(1, min(leastBytes, own/minChunks/ownFactor))
		s.Range = int(min(max(own/wanted/ownFactor, least), mostBytes))
		s.Chunks = int(max(1, min(wanted, own/int64(s.ownBytes()))))
		s.Readers = min(threads, s.Chunks)
	}
	s.Shared = max(0, memory-int64(s.Chunks*s.ownBytes()))
	return s
}

func (s Sizes) ownBytes() int { return ownFactor * s.Range }

// Pool holds chunks, each with a T for its parser. They take no more than their own
// memory and the shared, except that one at a time may overdraw it, so that a line
// of any length can be read. The shared grows by half of the longest chunk so far, so
// that long lines need not be indexed one after another.
type Pool[T any] struct {
	Sizes

	mu        sync.Mutex // also guards the sequence
	idle      []*Chunk[T]
	made      int
	shared    int64 // what is left of it
	longest   int   // chunk so far
	waiting   int   // readers, for more of it
	overdrawn bool
	closed    bool

	chunkFreed, memoryFreed, chunkRead sync.Cond
}

// Chunk is some whole lines of a file.
type Chunk[T any] struct {
	// Start is the offset of Text in the file.
	Start int64
	// Text is empty, or starts after an LF and ends with one. The parser may change it.
	Text []byte
	// Parsed is the parser's. It may be left from an earlier use, for its memory.
	Parsed T

	pool      *Pool[T]
	sequence  *Sequence[T]
	buffer    []byte
	borrowed  int64 // from the shared memory
	overdraws bool
	isRead    bool
}

// NewPool allocates nothing until a chunk is read.
func NewPool[T any](sizes Sizes) *Pool[T] {
	p := &Pool[T]{Sizes: sizes, shared: sizes.Shared}
	p.chunkFreed.L = &p.mu
	p.memoryFreed.L = &p.mu
	p.chunkRead.L = &p.mu
	return p
}

// Close frees the idle chunks, and the others when they are released. The last
// sequence must have been stopped.
func (p *Pool[T]) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	for _, c := range p.idle {
		c.free()
	}
	p.idle = nil
}

// take returns nil if all chunks are in use. The lock is held.
func (p *Pool[T]) take() *Chunk[T] {
	if last := len(p.idle) - 1; last >= 0 {
		c := p.idle[last] // the likeliest to be in a cache
		p.idle = p.idle[:last]
		return c
	}
	if p.made == p.Chunks {
		return nil
	}
	p.made++
	return &Chunk[T]{pool: p}
}

// Reserve waits until Parsed may hold so many bytes in all. It is for the parser,
// which must give up on false.
func (c *Chunk[T]) Reserve(parsedBytes int) bool { return c.reserve(cap(c.buffer) + parsedBytes) }

func (c *Chunk[T]) reserve(total int) bool {
	p := c.pool
	lacking := int64(total-p.ownBytes()) - c.borrowed
	if lacking <= 0 || c.overdraws {
		return true
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for !c.sequence.stopped {
		if lacking > p.shared {
			p.trim()
		}
		if lacking <= p.shared {
			p.shared -= lacking
			c.borrowed += lacking
			return true
		}
		// Later chunks free nothing before the first is taken, so it cannot wait for them.
		if !p.overdrawn && c == c.sequence.queue[0] {
			p.overdrawn = true
			c.overdraws = true
			return true
		}
		p.waiting++
		p.memoryFreed.Wait()
		p.waiting--
	}
	return false
}

// noteLength follows the reading of a chunk. The lock is held.
func (p *Pool[T]) noteLength(bytes int) {
	if bytes > p.longest {
		p.shared += int64(bytes/2 - p.longest/2)
		p.longest = bytes
		p.memoryFreed.Broadcast()
	}
}

// Release gives the chunk back. It does not wait.
func (c *Chunk[T]) Release() {
	p := c.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		c.free()
		return
	}
	// Long lines come in runs, so a chunk keeps its memory unless another may wait for it.
	if p.Chunks > 1 && (c.overdraws || p.waiting > 0) {
		c.repay()
	}
	p.idle = append(p.idle, c)
	p.chunkFreed.Signal()
}

// repay frees a chunk that has more than its own memory. The lock is held.
func (c *Chunk[T]) repay() {
	if c.borrowed == 0 && !c.overdraws {
		return
	}
	c.free()
	p := c.pool
	p.shared += c.borrowed
	p.overdrawn = p.overdrawn && !c.overdraws
	c.borrowed = 0
	c.overdraws = false
	p.memoryFreed.Broadcast()
}

// trim takes back what idle chunks have kept beyond their own. The lock is held.
func (p *Pool[T]) trim() {
	for _, c := range p.idle {
		c.repay()
	}
}

func (c *Chunk[T]) free() {
	mem.Free(&c.buffer)
	c.Text = nil
	c.Parsed = *new(T)
}
