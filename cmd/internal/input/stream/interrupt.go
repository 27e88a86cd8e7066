package stream

import (
	"context"
	"io"
	"os"
)

// interruptible makes a read that would block for good end with the context.
func interruptible(ctx context.Context, source io.Reader) io.Reader {
	if file, ok := source.(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			if info.Mode().IsRegular() {
				return file
			}
			if polled := pollingReader(ctx, file); polled != nil {
				return polled
			}
		}
	}
	return &detachedReader{ctx: ctx, source: source, done: make(chan readResult, 1)}
}

// detachedReader serves sources that cannot be polled. Each read runs in a
// goroutine with a buffer of its own, so that it can be abandoned; the goroutine
// then ends when the source returns.
type detachedReader struct {
	ctx    context.Context
	source io.Reader
	buffer []byte
	done   chan readResult
}

type readResult struct {
	n   int
	err error
}

func (d *detachedReader) Read(into []byte) (int, error) {
	if err := d.ctx.Err(); err != nil {
		return 0, err
	}
	if len(d.buffer) < len(into) {
		d.buffer = make([]byte, len(into))
	}
	buffer := d.buffer[:len(into)]
	go func() {
		n, err := d.source.Read(buffer)
		d.done <- readResult{n, err}
	}()
	select {
	case result := <-d.done:
		return copy(into, buffer[:result.n]), result.err
	case <-d.ctx.Done():
		return 0, d.ctx.Err()
	}
}
