package stream

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"sync/atomic"
)

// Config says how a stream is read.
type Config struct {
	// BytesRead is raised by the bytes read, before decompression.
	BytesRead *atomic.Int64
	// MaxZstdWindow is the largest window that a zstd frame may ask for, and
	// MaxXZWindow that of an xz block.
	MaxZstdWindow, MaxXZWindow int64
	// AheadBytes is how far a goroutine may decompress ahead of Read. With zero,
	// Read decompresses.
	AheadBytes int64
}

// Stream is the content of one input, decompressed if it is gzip, zstd, bzip2 or xz.
type Stream struct {
	ctx      context.Context
	content  io.Reader
	counter  *countingReader
	file     *File
	codec    string
	cleanups []func()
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
	s := &Stream{ctx: ctx, counter: counter, cleanups: []func(){cancel}}
	return s.start(raw, newFile(source, raw, counter), config)
}

// NewSeekable is New for a source that stands at its start. Whoever closes the stream must
// first make any read of the source return.
func NewSeekable(ctx context.Context, source Seekable, config Config) *Stream {
	ctx, cancel := context.WithCancel(ctx)
	raw := new(Peeker)
	s := &Stream{ctx: ctx, counter: &countingReader{total: config.BytesRead}, cleanups: []func(){cancel}}
	return s.start(raw, &File{file: source, raw: raw, counter: s.counter, countTo: math.MaxInt64}, config)
}

// start looks for a codec. The file is nil if raw is no regular one.
func (s *Stream) start(raw *Peeker, file *File, config Config) *Stream {
	if file != nil {
		raw.Reset(file)
	}
	s.content = raw
	inflater := newInflater(raw, config)
	if inflater == nil {
		s.file = file
		return s
	}
	s.content = inflater
	s.codec = inflater.codec.name
	if config.AheadBytes > 0 {
		ahead := readAhead(s.ctx, inflater, config.AheadBytes)
		s.content = ahead
		s.cleanups = append(s.cleanups, ahead.wait)
	}
	s.cleanups = append(s.cleanups, inflater.close)
	return s
}

// Codec names how the source is compressed, or is "" if it is not.
func (s *Stream) Codec() string { return s.codec }

// File returns nil unless the source is a regular file, and is not compressed.
func (s *Stream) File() *File { return s.file }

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
	c.add(int64(n))
	if err != nil && err != io.EOF && errors.Is(err, io.EOF) {
		err = brokenSource{err}
	}
	return n, err
}

func (c *countingReader) add(bytes int64) {
	c.own.Add(bytes)
	c.total.Add(bytes)
}

// brokenSource is a failure that wraps io.EOF, as a dropped connection does. It
// matches all that its cause matches but io.EOF, so nobody takes it for the end.
type brokenSource struct{ cause error }

func (b brokenSource) Error() string        { return b.cause.Error() }
func (b brokenSource) Is(target error) bool { return target != io.EOF && errors.Is(b.cause, target) }
func (b brokenSource) As(target any) bool   { return errors.As(b.cause, target) }
