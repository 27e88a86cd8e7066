package blob

import (
	"context"
	"io"
	"sync"

	"github.com/ftsblob/ftsblob/internal/crc"
)

const outputBytes = 64 * pageBytes

var outputPool = sync.Pool{New: func() any { return new([outputBytes]byte) }}

// output buffers the bytes of a blob, and for the compact format cuts them into
// pages. Its first error sticks, so a caller may check once after many writes.
type output struct {
	ctx     context.Context
	w       io.Writer
	paged   bool
	buf     *[outputBytes]byte
	used    int
	offset  int64 // of the next byte, not counting page checksums
	written int64
	sum     uint32 // of the payload of the pages that are sealed
	err     error
}

func newOutput(ctx context.Context, w io.Writer, paged bool) *output {
	return &output{ctx: ctx, w: w, paged: paged, buf: outputPool.Get().(*[outputBytes]byte)}
}

func (o *output) Write(p []byte) (int, error) {
	o.add(p)
	return len(p), o.err
}

func (o *output) add(p []byte) {
	o.offset += int64(len(p))
	for len(p) > 0 {
		end := outputBytes
		if o.paged {
			end = o.used - o.used%pageBytes + pagePayload
		}
		n := copy(o.buf[o.used:end], p)
		o.used, p = o.used+n, p[n:]
		if o.paged && o.used == end {
			o.sealPage()
		}
		if o.used == outputBytes {
			o.flush()
		}
	}
}

// addAll copies a spool, and returns where it went.
func (o *output) addAll(spool io.WriterTo) span {
	start := o.offset
	if _, err := spool.WriteTo(o); o.err == nil {
		o.err = err
	}
	return o.since(start)
}

// since returns the span from start to what was last written.
func (o *output) since(start int64) span { return span{start, o.offset} }

// payloadSum returns the checksum of all payload so far.
func (o *output) payloadSum() uint32 {
	return crc.Update(o.sum, o.buf[o.used-o.used%pageBytes:o.used])
}

func (o *output) sealPage() {
	o.sum = o.payloadSum()
	start := o.used - o.used%pageBytes
	page := appendPageChecksum(o.buf[start:o.used], (o.written+int64(start))/pageBytes)
	o.used = start + len(page)
}

func (o *output) flush() {
	if o.err == nil {
		o.err = o.ctx.Err()
	}
	if o.err == nil {
		var n int
		if n, o.err = o.w.Write(o.buf[:o.used]); o.err == nil && n < o.used {
			o.err = io.ErrShortWrite
		}
	}
	o.written += int64(o.used)
	o.used = 0
}

func (o *output) close() error {
	if o.paged && o.used%pageBytes > 0 {
		o.sealPage()
	}
	o.flush()
	return o.err
}

func (o *output) release() { outputPool.Put(o.buf) }
