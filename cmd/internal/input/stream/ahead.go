package stream

import (
	"context"
	"io"
)

// aheadReader reads its source in a goroutine, a bounded number of chunks ahead.
type aheadReader struct {
	filled  chan []byte // closed after err is set
	spare   chan []byte
	err     error
	current []byte
	offset  int
}

func readAhead(ctx context.Context, source io.Reader, budget int64) *aheadReader {
	chunks := int(max(2, budget/readBytes))
	a := &aheadReader{filled: make(chan []byte, chunks), spare: make(chan []byte, chunks)}
	for range chunks {
		a.spare <- nil // allocated on first use, so a small file takes little
	}
	go func() {
		defer close(a.filled)
		a.err = a.pump(ctx, source)
	}()
	return a
}

func (a *aheadReader) pump(ctx context.Context, source io.Reader) (err error) {
	for err == nil && ctx.Err() == nil {
		select {
		case chunk := <-a.spare:
			if chunk == nil {
				chunk = make([]byte, 0, readBytes)
			}
			for len(chunk) < readBytes && err == nil {
				var n int
				n, err = source.Read(chunk[len(chunk):readBytes])
				chunk = chunk[:len(chunk)+n]
			}
			a.filled <- chunk
		case <-ctx.Done():
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

func (a *aheadReader) Read(into []byte) (int, error) {
	for a.offset == len(a.current) {
		if a.current != nil {
			a.spare <- a.current[:0]
		}
		var open bool
		a.offset = 0
		a.current, open = <-a.filled
		if !open {
			return 0, a.err
		}
	}
	n := copy(into, a.current[a.offset:])
	a.offset += n
	return n, nil
}

// wait returns when the goroutine has ended. The context must be cancelled first.
func (a *aheadReader) wait() {
	for open := true; open; {
		_, open = <-a.filled
	}
}
