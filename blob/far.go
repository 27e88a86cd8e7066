package blob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/far"
	"github.com/ftsblob/ftsblob/internal/guard"
)

// Storage reads files that are slow to reach, such as the objects of a bucket. It is called
// from many goroutines at once. docs/far.md tells more.
type Storage interface {
	// ReadRange returns length bytes of a file from offset on, or fewer where the file ends. A
	// negative offset counts from the end: length is then -offset, and a shorter file is
	// returned whole. It should take one request, and return soon after ctx ends. For a file
	// that does not exist, the error is an fs.ErrNotExist.
	ReadRange(ctx context.Context, name string, offset, length int64) (Range, error)
}

// Range is some bytes of a file in a Storage.
type Range struct {
	// Data becomes the reader's, which does not change it.
	Data []byte
	// FileSize is the size of the whole file.
	FileSize int64
	// Version differs whenever the file's bytes do, as an ETag does. If it is empty, the file
	// must not change while it is open, and a Cache keeps nothing for opening it again.
	Version string
}

// FromStorage opens a blob in one round trip, and later reads only the ranges that it needs.
// The context is for opening alone. Once the file is replaced or removed, a read is an ErrChanged.
//
// Different files that share a Cache must differ in their names or versions, so a name
// is best a whole URL. No error of this package shows it.
func (o OpenOptions) FromStorage(ctx context.Context, storage Storage, name string) (*Reader, error) {
	file := &storedFile{storage: storage, name: name}
	ends, err := file.readEnds(ctx)
	if errors.Is(err, ErrChanged) { // just between the two reads
		ends, err = file.readEnds(ctx)
	}
	if err != nil {
		return nil, err
	}
	if o.Cache == nil {
		o.Cache = NewCache(far.DefaultCacheBytes)
	}
	f := paged.NewFarFile(file.read, ends, o.Cache)
	r, err := o.open(f.View(ctx, 1))
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return r.WithContext(context.Background()), nil
}

// storedFile is one version of a file in a Storage.
type storedFile struct {
	storage       Storage
	name, version string
	size          int64
}

// readEnds settles the version.
func (f *storedFile) readEnds(ctx context.Context) (paged.Ends, error) {
	var head, tail Range
	var headErr, tailErr error
	var both sync.WaitGroup
	both.Go(func() { head, headErr = f.readRange(ctx, 0, paged.PageBytes) })
	tail, tailErr = f.readRange(ctx, -paged.TailBytes, paged.TailBytes)
	both.Wait()
	f.version, f.size = tail.Version, tail.FileSize
	err := cmp.Or(tailErr, headErr, f.check(head, min(paged.PageBytes, f.size)), f.check(tail, min(paged.TailBytes, f.size)))
	ends := paged.Ends{Head: head.Data, Tail: tail.Data, Size: f.size}
	if f.version != "" {
		ends.Version = fmt.Sprintf("%q %q", f.name, f.version)
	}
	return ends, err
}

func (f *storedFile) readRange(ctx context.Context, offset, length int64) (got Range, err error) {
	err = guard.Call("reading a blob", func() (err error) {
		got, err = f.storage.ReadRange(ctx, f.name, offset, length)
		return err
	})
	return got, err
}

func (f *storedFile) read(ctx context.Context, span paged.Span) ([]byte, error) {
	got, err := f.storage.ReadRange(ctx, f.name, span.Start, span.Size())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %w", ErrChanged, err)
	}
	return got.Data, cmp.Or(err, f.check(got, span.Size()))
}

func (f *storedFile) check(got Range, length int64) error {
	switch {
	case got.Version != f.version || got.FileSize != f.size:
		return ErrChanged
	case int64(len(got.Data)) != length:
		return fmt.Errorf("the storage gave %d bytes in place of %d: %w", len(got.Data), length, io.ErrUnexpectedEOF)
	}
	return nil
}

// WithContext returns a view of a blob with a Cache, whose methods give up waiting for a read
// when ctx ends. So do those of its columns and cursors. Calls that take a context, such as a
// search, need no view. Closing either reader closes both. Without a Cache, it returns r.
func (r *Reader) WithContext(ctx context.Context) *Reader { return r.view(ctx, 1) }

// view takes the number of long passes that share the cache.
func (r *Reader) view(ctx context.Context, passes int) *Reader {
	if !r.file.IsFar() {
		return r
	}
	file := r.file.View(ctx, passes)
	view := newReader(file, r.format, r.stored.View(file))
	if r.idTerms != nil {
		view.idTerms.columnMemory = r.idTerms.columnMemory
	}
	viewed := make(map[*Column]*Column, len(r.own))
	for i, c := range r.own {
		view.own[i].columnMemory = c.columnMemory
		viewed[c] = view.own[i]
	}
	view.columns = make([]*Column, len(r.columns))
	for i, c := range r.columns {
		view.columns[i] = cmp.Or(viewed[c], c) // one that the file lacks reads nothing
	}
	return view
}

// Record is what a blob keeps of a document to show it.
type Record struct {
	// ID is empty if the document has none.
	ID string
	// Stored has the values of each column that was asked for, as Column.Stored gives them.
	Stored map[string][][]byte
}

// Records returns the id of each document, and its stored text in the given columns. It is
// for a page of hits: from far away, it fetches those of all the documents together.
func (r *Reader) Records(ctx context.Context, docs []uint32, columns ...string) ([]Record, error) {
	r = r.WithContext(ctx)
	records := make([]Record, len(docs))
	reads := []func(i int) error{func(i int) (err error) {
		records[i].ID, err = r.ID(docs[i])
		return err
	}}
	for _, name := range columns {
		c, err := r.Column(name)
		if err == nil {
			err = c.checkStored()
		}
		if err != nil {
			return nil, err
		}
		reads = append(reads, func(i int) (err error) {
			if records[i].Stored == nil {
				records[i].Stored = make(map[string][][]byte, len(columns))
			}
			records[i].Stored[name], err = c.Stored(docs[i])
			return err
		})
	}
	read := func(task int) error { return reads[task%len(reads)](task / len(reads)) }
	if err := r.gather(ctx, len(docs)*len(reads), read); err != nil {
		return nil, err
	}
	return records, nil
}

// gather takes a view that is the caller's alone.
func (r *Reader) gather(ctx context.Context, tasks int, do func(task int) error) error {
	if r.file.IsFar() {
		return r.file.Gather(tasks, do, func() {})
	}
	for task := range tasks {
		if err := cmp.Or(ctx.Err(), do(task)); err != nil {
			return err
		}
	}
	return nil
}

// locator is nil where the format cannot fetch ahead.
func (c *Column) locator() format.Locator {
	l, _ := c.index.(format.Locator)
	return l
}
