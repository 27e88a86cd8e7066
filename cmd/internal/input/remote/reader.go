// Package remote reads the inputs that are URLs, in few requests.
//
// A [Reader] streams one version of an object, or holds all of a small one that it has
// fetched ahead. [Ranges] serves the many small reads of a Parquet file's columns.
package remote

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// firstStepBytes is the first request past what was expected. It covers the head of a file.
const firstStepBytes = 512 << 10

// Reader reads an object as if it were a file. Close and Err may be called at any time.
type Reader struct {
	ctx    context.Context
	cancel func()
	file   object.File
	fault  atomic.Pointer[error]

	// fetched is nil unless the content is fetched ahead, and is closed once it is there.
	fetched chan struct{}
	content []byte

	mu       sync.Mutex // lets Close wait for a Read
	offset   int64
	expected int64 // the offset up to which the object is likely to be read
	step     int64 // the size of the next request past that
	body     io.ReadCloser
	bodyEnd  int64
}

// NewReader makes no request yet. It expects all of the object to be read.
func NewReader(ctx context.Context, file object.File) *Reader {
	r := &Reader{file: file}
	r.ctx, r.cancel = context.WithCancel(ctx)
	r.Expect(file.Size)
	return r
}

// FetchAhead starts to bring all of the object into memory. It comes before any read.
func (r *Reader) FetchAhead() {
	r.fetched = make(chan struct{})
	go func() {
		defer close(r.fetched)
		r.content = make([]byte, r.file.Size)
		_, err := r.file.ReadAt(r.ctx, r.content, 0)
		_ = r.note(err) // each read reports it
	}()
}

// Expect says up to which offset the next request is to go. Those after it start short, and double.
func (r *Reader) Expect(end int64) {
	r.expected = end
	r.step = firstStepBytes
}

// Size returns that of the object.
func (r *Reader) Size() int64 { return r.file.Size }

// Err returns the first fault. Whoever only looks ahead takes one for the end of the
// file, and it must not pass for a flaw of the content.
func (r *Reader) Err() error {
	if fault := r.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

// note keeps a fault, and returns it as a file system would.
func (r *Reader) note(err error) error {
	if err == nil || err == io.EOF { //nolint:errorlint // one that wraps it is a fault
		return err
	}
	if _, isNamed := errors.AsType[*fs.PathError](err); !isNamed {
		err = &fs.PathError{Op: "read", Path: object.Show(r.file.Name), Err: err}
	}
	r.fault.CompareAndSwap(nil, &err)
	return err
}

// ReadAt takes a request of its own, unless the content was fetched ahead.
func (r *Reader) ReadAt(into []byte, offset int64) (int, error) {
	if r.fetched == nil {
		n, err := r.file.ReadAt(r.ctx, into, offset)
		return n, r.note(err)
	}
	<-r.fetched
	if err := r.Err(); err != nil {
		return 0, err
	}
	n := copy(into, r.content[min(offset, r.file.Size):])
	if n < len(into) {
		return n, io.EOF
	}
	return n, nil
}

// Seek takes only io.SeekStart.
func (r *Reader) Seek(offset int64, whence int) (int64, error) {
	if whence != io.SeekStart {
		return 0, errors.ErrUnsupported
	}
	r.hangUp()
	r.offset = offset
	return offset, nil
}

func (r *Reader) Read(into []byte) (n int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.offset >= r.file.Size:
		return 0, io.EOF
	case r.fetched != nil:
		n, err = r.ReadAt(into[:min(int64(len(into)), r.file.Size-r.offset)], r.offset)
		r.offset += int64(n)
		return n, err
	case r.body == nil:
		if err := r.request(); err != nil {
			return 0, r.note(err)
		}
	}
	n, err = r.body.Read(into)
	if r.offset += int64(n); r.offset == r.bodyEnd {
		r.hangUp()
		return n, nil
	}
	return n, r.note(err)
}

func (r *Reader) request() (err error) {
	end := r.expected
	if r.offset >= end {
		end = r.offset + r.step
		r.step *= 2
	}
	r.bodyEnd = min(end, r.file.Size)
	r.body, err = r.file.Open(r.ctx, r.offset, r.bodyEnd)
	return err
}

func (r *Reader) hangUp() {
	if r.body != nil {
		_ = r.body.Close() // it was only read
		r.body = nil
	}
}

// Close ends all requests, and waits for them.
func (r *Reader) Close() {
	r.cancel()
	if r.fetched != nil {
		<-r.fetched
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.hangUp()
}
