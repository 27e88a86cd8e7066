package paged

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/mapped"
)

// File is the bytes of a blob, wherever they are. Once its sections are added, it
// is safe for concurrent use.
type File struct {
	src io.ReaderAt
	// unmapped is src, or reads the same bytes without leaving them mapped.
	unmapped io.ReaderAt
	far      *visit // src, if it has a cache
	size     int64
	paged    bool
	notes    pageNotes
	sections []*Section
	release  func() error
	closed   *atomic.Bool // shared with its views
}

// NewFile reads the first size bytes of src, through cache unless that is nil.
func NewFile(src io.ReaderAt, size int64, cache *Cache) (*File, error) {
	if cache == nil || size <= 0 {
		f := &File{src: src, unmapped: src, size: size, closed: new(atomic.Bool)}
		if data, ok := src.(*bytes.Reader); ok && size > 0 && size <= data.Size() {
			f.keepNotes()
		}
		return f, nil
	}
	return newCachedFile(src, size, cache)
}

// MapFile reads an open file of the given size, and closes it when it is closed itself.
func MapFile(open *fault.File, size int64) *File {
	f := &File{src: open, unmapped: open, size: size, release: open.Close, closed: new(atomic.Bool)}
	// What cannot be mapped, such as more than 32 bits can address, is just read.
	if size <= 0 || size > math.MaxInt {
		return f
	}
	if region, err := mapped.Map(open, int(size)); err == nil {
		f.src = region
		f.keepNotes()
		f.release = func() error { return errors.Join(region.Close(), open.Close()) }
	}
	return f
}

// Size returns the size of the file in bytes.
func (f *File) Size() int64 { return f.size }

// Head returns the first n bytes, or all of a shorter file. No checksum has seen them.
func (f *File) Head(n int64) ([]byte, error) {
	head := make([]byte, min(max(f.size, 0), n))
	return head, f.readFull(f.src, head, 0)
}

// Close is safe to call twice, and while others read: they get ErrClosed.
func (f *File) Close() error {
	wasClosed := f.closed.Swap(true)
	if wasClosed || f.release == nil {
		return nil
	}
	return f.release()
}

// CheckOpen returns ErrClosed after Close.
func (f *File) CheckOpen() error {
	if f.closed.Load() {
		return ErrClosed
	}
	return nil
}

func (f *File) readFull(src io.ReaderAt, p []byte, off int64) error {
	if f.closed.Load() {
		return ErrClosed
	}
	err := readExactly(src, p, off)
	if errors.Is(err, fs.ErrClosed) && f.closed.Load() {
		return ErrClosed
	}
	return err
}

// forgetFetched is for after a failed checksum. What came damaged from far away may
// come sound the next time.
func (f *File) forgetFetched() {
	if f.far != nil {
		f.far.cache.forget(f.far.key)
	}
}

func readExactly(src io.ReaderAt, p []byte, off int64) error {
	n, err := src.ReadAt(p, off)
	switch {
	case n == len(p):
		return nil
	case err == nil, err == io.EOF: // one that is wrapped is a dropped connection, or the like
		return fmt.Errorf("the blob was cut short at offset %d: %w", off+int64(n), io.ErrUnexpectedEOF)
	}
	return err
}
