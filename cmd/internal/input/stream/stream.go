package stream

import (
	"context"
	"io"
	"os"
	"sync/atomic"
)

// Config says how a stream is read.
type Config struct {
	// BytesRead is raised by the bytes read, before decompression.
	BytesRead *atomic.Int64
	// MaxZstdWindow is the largest window that a zstd frame may ask for.
	MaxZstdWindow int64
	// AheadBytes is how far a goroutine may decompress ahead of Read. With zero,
	// Read decompresses.
	AheadBytes int64
}

// Stream is the content of one input, decompressed if it is gzip or zstd.
type Stream struct {
	ctx        context.Context
	content    io.Reader
	counter    *countingReader
	compressed bool
	cleanups   []func()
}

// Open opens the file or named pipe at path.
func Open(ctx context.Context, path string, config Config) (*Stream, error) {
	file, err := os.OpenFile(path, openFlags, 0)
	if err != nil {
		return nil, err
	}
	s := New(ctx, file, config)
	s.cleanups = append(s.cleanups, func() { _ = file.Close() })
	return s, nil
}

// New reads from source, which it never closes. It waits for the first bytes.
func New(ctx context.Context, source io.Reader, config Config) *Stream {
	ctx, cancel := context.WithCancel(ctx)
	raw := new(Peeker)
	counter := &countingReader{source: interruptible(ctx, source), total: config.BytesRead}
	raw.Reset(counter)
	s := &Stream{ctx: ctx, content: raw, counter: counter, cleanups: []func(){cancel}}

	inflater := newInflater(raw, config.MaxZstdWindow)
	if inflater == nil {
		return s
	}
	s.content = inflater
	s.compressed = true
	if config.AheadBytes > 0 {
		ahead := readAhead(ctx, inflater, config.AheadBytes)
		s.content = ahead
		s.cleanups = append(s.cleanups, ahead.wait)
	}
	s.cleanups = append(s.cleanups, inflater.close)
	return s
}

// Compressed reports whether the source is gzip or zstd.
func (s *Stream) Compressed() bool { return s.compressed }

// BytesRead returns this stream's share of Config.BytesRead.
func (s *Stream) BytesRead() int64 { return s.counter.own.Load() }

// Read fails once the context is cancelled, even while the source is blocked.
func (s *Stream) Read(into []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.content.Read(into)
}

// Close stops reading ahead and releases the stream.
func (s *Stream) Close() {
	for _, cleanup := range s.cleanups {
		cleanup()
	}
	s.cleanups = nil
}

type countingReader struct {
	source io.Reader
	own    atomic.Int64
	total  *atomic.Int64
}

func (c *countingReader) Read(into []byte) (int, error) {
	n, err := c.source.Read(into)
	c.own.Add(int64(n))
	c.total.Add(int64(n))
	return n, err
}
