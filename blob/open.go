package blob

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/fault"
)

// OpenOptions are the ways to open a blob other than the default.
type OpenOptions struct {
	// Columns tells what an infino blob does not store: its columns, in the order
	// in which they were registered. An empty Analyzer means ascii; to search
	// with any other, take the description from fts.Column.Info. Columns may be left out
	// for a blob of one column, and is ignored for a compact blob.
	Columns []ColumnInfo
	// Cache, if set, is for a source that is slow to reach, such as object
	// storage. FromReaderAt then makes its reads side by side, in few round trips, and keeps
	// what it fetched there. FromStorage always does, and without a Cache it makes one of
	// 64 MiB. Open and FromBytes ignore it.
	Cache *Cache
}

// Cache keeps the blocks that were used last, of any number of blobs that are
// slow to reach. It comes from NewCache, is safe for concurrent use, and needs no
// closing. A blob that FromStorage opens again finds its blocks there, unless it was replaced.
// A Reader from FromReaderAt has blocks of its own, which age out once it is closed.
// Its one method returns the counts so far:
//
//	func (c *Cache) Stats() CacheStats
type Cache = paged.Cache

// CacheStats count the use of a Cache. Its fields are:
//
//	Hits         int64 // blocks that were found in the cache
//	Misses       int64 // reads of a source, each of which may fetch later blocks too
//	FetchedBytes int64 // the size of those reads
//	Bytes        int64 // what the cache holds now
type CacheStats = paged.CacheStats

// NewCache returns a cache of at most the given size, but of at least 16 KiB.
func NewCache(bytes int64) *Cache { return paged.NewCache(bytes) }

// Open maps the blob in a file. The reader must be closed.
func Open(path string) (*Reader, error) { return OpenOptions{}.Open(path) }

// FromBytes reads the blob in data, which must not change while it is in use.
func FromBytes(data []byte) (*Reader, error) { return OpenOptions{}.FromBytes(data) }

// FromReaderAt reads the blob in the first size bytes of src, and only the ranges
// that it needs. Closing the reader does not close src, which may be read from
// several goroutines at once.
func FromReaderAt(src io.ReaderAt, size int64) (*Reader, error) {
	return OpenOptions{}.FromReaderAt(src, size)
}

// Open is the function Open, with options.
func (o OpenOptions) Open(path string) (*Reader, error) {
	f, err := mapFile(path)
	if err != nil {
		return nil, err
	}
	r, err := o.open(f)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), f.Close())
	}
	return r, nil
}

// FromBytes is the function FromBytes, with options.
func (o OpenOptions) FromBytes(data []byte) (*Reader, error) {
	o.Cache = nil
	return o.FromReaderAt(bytes.NewReader(data), int64(len(data)))
}

// FromReaderAt is the function FromReaderAt, with options.
func (o OpenOptions) FromReaderAt(src io.ReaderAt, size int64) (*Reader, error) {
	f, err := paged.NewFile(src, size, o.Cache)
	if err != nil {
		return nil, err
	}
	r, err := o.open(f)
	if err != nil {
		f.Close() // which waits for any read ahead
	}
	return r, err
}

func mapFile(path string) (*paged.File, error) {
	file, err := fault.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.OS.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = &fs.PathError{Op: "open", Path: path, Err: fmt.Errorf("%w, nor a regular file", ErrNotBlob)}
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return paged.MapFile(file, info.Size()), nil
}

func (o OpenOptions) open(f *paged.File) (*Reader, error) {
	head, err := f.Head(format.HeadBytes)
	if err != nil {
		return nil, err
	}
	kind, found := findFormat(func(t format.Traits) bool { return bytes.HasPrefix(head, []byte(t.Magic)) })
	if !found {
		return nil, fmt.Errorf("%w: the header, at offset 0, is that of neither format", ErrNotBlob)
	}
	stored, err := kind.codec().Open(f, head, o.Columns)
	if err != nil {
		return nil, err
	}
	return newReader(f, kind, stored), nil
}
