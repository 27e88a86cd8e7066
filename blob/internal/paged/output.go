package paged

import (
	"context"
	"io"
	"sync"

	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/internal/guard"
)

const outputBytes = 64 * PageBytes

var outputPool = sync.Pool{New: func() any { return new([outputBytes]byte) }}

// Output buffers the bytes of a blob. Its first error sticks, so a caller may
// check once after many writes.
type Output struct {
	ctx     context.Context
	w       io.Writer
	paged   bool
	buf     *[outputBytes]byte
	used    int
	offset  int64
	written int64
	sum     uint32 // of the payload of the pages that are sealed
	err     error
}

// NewOutput returns an output that fails once ctx ends. It must be released.
func NewOutput(ctx context.Context, w io.Writer) *Output {
	return &Output{ctx: ctx, w: w, buf: outputPool.Get().(*[outputBytes]byte)}
}

// UsePages makes the output a row of pages. It must come before the first write.
func (o *Output) UsePages() { o.paged = true }

// Write implements io.Writer.
func (o *Output) Write(p []byte) (int, error) {
	o.Add(p)
	return len(p), o.err
}

// Add is Write for callers that check Err later.
func (o *Output) Add(p []byte) {
	o.offset += int64(len(p))
	for len(p) > 0 {
		end := outputBytes
		if o.paged {
			end = o.pageStart() + pagePayload
		}
		n := copy(o.buf[o.used:end], p)
		o.used += n
		p = p[n:]
		if o.paged && o.used == end {
			o.sealPage()
		}
		if o.used == outputBytes {
			o.flush()
		}
	}
}

// AddAll copies a spool, and returns where it went.
func (o *Output) AddAll(spool io.WriterTo) Span {
	start := o.offset
	_, err := spool.WriteTo(o)
	if o.err == nil {
		o.err = err
	}
	return o.Since(start)
}

// Offset returns that of the next byte, not counting the checksums of pages.
func (o *Output) Offset() int64 { return o.offset }

// Since returns the span from start to what was last written.
func (o *Output) Since(start int64) Span { return Span{start, o.offset} }

// PayloadSum returns the checksum of all payload so far.
func (o *Output) PayloadSum() uint32 { return crc.Update(o.sum, o.buf[o.pageStart():o.used]) }

// Err returns the first error.
func (o *Output) Err() error { return o.err }

// Finish writes what is still buffered, and returns the size of the blob.
func (o *Output) Finish() (bytes int64, err error) {
	if o.paged && o.used > o.pageStart() {
		o.sealPage()
	}
	o.flush()
	return o.written, o.err
}

// Release gives up the buffer.
func (o *Output) Release() { outputPool.Put(o.buf) }

// pageStart returns where in the buffer the current page starts.
func (o *Output) pageStart() int { return o.used - o.used%PageBytes }

func (o *Output) sealPage() {
	o.sum = o.PayloadSum()
	start := o.pageStart()
	number := (o.written + int64(start)) / PageBytes
	page := appendPageChecksum(o.buf[start:o.used], number)
	o.used = start + len(page)
}

func (o *Output) flush() {
	if o.err == nil {
		o.err = guard.Call("writing the blob", func() error { return o.send(o.buf[:o.used]) })
	}
	o.written += int64(o.used)
	o.used = 0
}

func (o *Output) send(p []byte) error {
	if err := o.ctx.Err(); err != nil {
		return err
	}
	n, err := o.w.Write(p)
	if err == nil && n < len(p) {
		return io.ErrShortWrite
	}
	return err
}
