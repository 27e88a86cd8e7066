package blob

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/mapped"
)

// Reader reads a blob of either format. It is safe for concurrent use, and so
// are its columns. Whatever it reads has passed its checksum.
type Reader struct {
	file            *file
	release         func() error
	format          Format
	documents       uint32
	columns         []*Column
	pruning         Pruning
	sections        []*section
	ids             *idStore    // nil without ids
	infino          *infinoBlob // nil for the compact format
	unknownFeatures uint64
}

// OpenOptions are the ways to open a blob other than the default.
type OpenOptions struct {
	// Columns tells what an infino blob does not store: its columns, in the order
	// in which they were registered. An empty Analyzer means ascii; any other
	// needs its AnalyzerVersion to be searched. Columns may be left out for a blob
	// of one column, and is ignored for a compact blob.
	Columns []ColumnInfo
	// Cache, if set, is for a source that is slow to reach, such as object
	// storage. FromReaderAt then makes few and long reads, and keeps what it
	// fetched there. Open and FromBytes ignore it.
	Cache *Cache
}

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
	f, release, err := mapFile(path)
	if err != nil {
		return nil, err
	}
	r, err := o.open(f)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), release())
	}
	r.release = release
	return r, nil
}

// FromBytes is the function FromBytes, with options.
func (o OpenOptions) FromBytes(data []byte) (*Reader, error) {
	o.Cache = nil
	return o.FromReaderAt(bytes.NewReader(data), int64(len(data)))
}

// FromReaderAt is the function FromReaderAt, with options.
func (o OpenOptions) FromReaderAt(src io.ReaderAt, size int64) (*Reader, error) {
	if o.Cache == nil || size <= 0 {
		return o.open(&file{src: src, unmapped: src, size: size})
	}
	far := newCachedSource(o.Cache, src, size)
	if err := far.fetchEnds(); err != nil {
		return nil, err
	}
	return o.open(&file{src: far, unmapped: far, far: far, size: size})
}

func mapFile(path string) (f *file, release func() error, err error) {
	osFile, err := fault.Open(path)
	if err != nil {
		return nil, nil, err
	}
	info, err := osFile.OS.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = &fs.PathError{Op: "open", Path: path, Err: fmt.Errorf("%w, nor a regular file", ErrNotBlob)}
	}
	if err != nil {
		osFile.Close()
		return nil, nil, err
	}
	f = &file{src: osFile, unmapped: osFile, size: info.Size()}
	// What cannot be mapped, such as more than 32 bits can address, is just read.
	if f.size > 0 && f.size <= math.MaxInt {
		if region, err := mapped.Map(osFile, int(f.size)); err == nil {
			f.src = region
			return f, func() error { return errors.Join(region.Close(), osFile.Close()) }, nil
		}
	}
	return f, osFile.Close, nil
}

func (o OpenOptions) open(f *file) (r *Reader, err error) {
	r = &Reader{file: f}
	head := make([]byte, min(max(f.size, 0), compactHeaderBytes))
	if err := f.readFull(f.src, head, 0); err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(head, []byte(compactMagic)):
		err = r.openCompact(head)
	case bytes.HasPrefix(head, []byte(infinoMagic)):
		r.format = Infino
		err = r.openInfino(o)
	default:
		err = fmt.Errorf("%w: the header, at offset 0, is that of neither format", ErrNotBlob)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Close releases the file. It is safe to call twice, and while others read: they
// get ErrClosed.
func (r *Reader) Close() error {
	if r.file.closed.Swap(true) || r.release == nil {
		return nil
	}
	return r.release()
}

// Format returns the blob's format.
func (r *Reader) Format() Format { return r.format }

// Size returns the blob's size in bytes.
func (r *Reader) Size() int64 { return r.file.size }

// Documents returns the number of documents, empty ones included.
func (r *Reader) Documents() uint32 { return r.documents }

// Schema returns the blob's format, columns and pruning. It is the caller's.
func (r *Reader) Schema() Schema {
	s := Schema{Format: r.format, Pruning: r.pruning}
	for _, c := range r.columns {
		s.Columns = append(s.Columns, c.info)
	}
	return s
}

// Columns returns the columns in the order in which they were registered. The
// slice is the caller's.
func (r *Reader) Columns() []*Column { return slices.Clone(r.columns) }

// Column returns the column of the given name. If there is none, the error is an
// ErrSchema that lists those there are.
func (r *Reader) Column(name string) (*Column, error) {
	if i := slices.IndexFunc(r.columns, func(c *Column) bool { return c.info.Name == name }); i >= 0 {
		return r.columns[i], nil
	}
	var names []string
	for _, c := range r.columns {
		names = append(names, c.info.Name)
	}
	return nil, fmt.Errorf("%w: no column %q: the blob has %q", ErrSchema, name, names)
}

// WithColumns returns a view of a compact blob that has the given columns, in that
// order. They must include the blob's own, or the error is an ErrSchema; the others
// are empty in every document. So a blob from before a column was added can be
// merged and searched with those from after. Closing either reader closes both.
func (r *Reader) WithColumns(columns []ColumnInfo) (*Reader, error) {
	if r.format != Compact {
		return nil, fmt.Errorf("%w: only a compact blob can be given other columns", ErrSchema)
	}
	own := make(map[ColumnInfo]*Column, len(r.columns))
	for _, c := range r.columns {
		own[c.info] = c
	}
	view := *r
	view.columns = make([]*Column, len(columns))
	for i, info := range columns {
		if view.columns[i] = own[info]; view.columns[i] == nil {
			view.columns[i] = r.emptyColumn(info)
		}
		delete(own, info)
	}
	for _, c := range r.columns {
		if own[c.info] != nil {
			return nil, fmt.Errorf("%w: the blob's column %q, with version %d of the analyzer %s, is not among those given",
				ErrSchema, c.info.Name, c.info.AnalyzerVersion, c.info.Analyzer)
		}
	}
	if err := view.Schema().Check(); err != nil {
		return nil, err
	}
	return &view, nil
}

func (r *Reader) emptyColumn(info ColumnInfo) *Column {
	nothing := &section{file: r.file, column: info.Name}
	c := &compactColumn{documents: r.documents, lengths: nothing, lengthIndex: nothing, postings: nothing}
	c.dictionary.blocks, c.dictionary.index = nothing, nothing
	return &Column{reader: r, info: info, index: c, lengths: nothing}
}

// EachID calls use for each document that has a string id, in order, until it
// returns an error. The id is valid during the call.
func (r *Reader) EachID(use func(doc uint32, id []byte) error) error {
	if err := r.checkOpen(); err != nil || r.ids == nil {
		return err
	}
	return r.ids.each(allDocs, use)
}

func (r *Reader) checkOpen() error {
	if r.file.closed.Load() {
		return ErrClosed
	}
	return nil
}

func (r *Reader) checkDoc(doc uint32) error {
	if doc >= r.documents {
		return cmp.Or(r.checkOpen(), fmt.Errorf("%w: %d, and the blob has %d", ErrNoDocument, doc, r.documents))
	}
	return r.checkOpen()
}
