package blob

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Reader reads a blob of either format. It is safe for concurrent use, and so
// are its columns. Whatever it reads has passed its checksum.
type Reader struct {
	file   *paged.File
	format Format
	stored *format.Blob
	// own is the columns that the file holds. A view may show more.
	own, columns []*Column
	idTerms      *Column // nil without ids
}

func newReader(f *paged.File, kind Format, stored *format.Blob) *Reader {
	r := &Reader{file: f, format: kind, stored: stored}
	for i, index := range stored.Columns {
		c := r.newColumn(index)
		c.text = stored.Stored[i]
		r.own = append(r.own, c)
	}
	r.columns = r.own
	if stored.IDs != nil {
		r.idTerms = r.newColumn(stored.IDs.Terms())
	}
	return r
}

func (r *Reader) newColumn(index format.Column) *Column {
	return &Column{reader: r, info: index.Info(), index: index, documents: r.Documents(), columnMemory: new(columnMemory)}
}

// Close releases the file. It is safe to call twice, and while others read: they
// get ErrClosed. For a blob with a Cache, it cancels the reads in flight, and waits for them
// for up to a second.
func (r *Reader) Close() error { return r.file.Close() }

// Format returns the blob's format.
func (r *Reader) Format() Format { return r.format }

// Size returns the blob's size in bytes.
func (r *Reader) Size() int64 { return r.file.Size() }

// Documents returns the number of documents, empty ones included.
func (r *Reader) Documents() uint32 { return r.stored.Documents }

// HasUnknownFeatures reports whether the blob has optional parts from a later
// release. They are passed over in reading, so a copy of what is read would lack them.
func (r *Reader) HasUnknownFeatures() bool { return r.stored.HasUnknownFeatures }

// Schema returns the blob's format, columns and pruning. It is the caller's.
func (r *Reader) Schema() Schema {
	s := Schema{Format: r.format, Pruning: r.stored.Pruning}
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
	if !r.format.traits().RecordsSchema {
		return nil, fmt.Errorf("%w: a blob in the %v format cannot be given other columns", ErrSchema, r.format)
	}
	unused := make(map[ColumnInfo]*Column, len(r.columns))
	for _, c := range r.columns {
		unused[c.info] = c
	}
	view := *r
	view.columns = make([]*Column, len(columns))
	for i, info := range columns {
		c := unused[info]
		if c == nil {
			c = r.newColumn(format.EmptyColumn(info))
		}
		view.columns[i] = c
		delete(unused, info)
	}
	for _, c := range r.columns {
		if unused[c.info] != nil {
			return nil, fmt.Errorf("%w: the blob's column %q, with version %d of the analyzer %s, %s and %s, is not among those given",
				ErrSchema, c.info.Name, c.info.AnalyzerVersion, c.info.Analyzer, positionsOrNone(c.info), storedOrNot(c.info))
		}
	}
	if err := view.Schema().Check(); err != nil {
		return nil, err
	}
	return &view, nil
}

func positionsOrNone(c ColumnInfo) string {
	if c.Positions {
		return "positions"
	}
	return "no positions"
}

func storedOrNot(c ColumnInfo) string {
	switch {
	case c.Unindexed:
		return "stored text but no index"
	case c.Stored:
		return "stored text"
	}
	return "no stored text"
}

// HasIDs reports whether any document has a string id.
func (r *Reader) HasIDs() bool { return r.stored.IDs != nil }

// ID returns the string id of a document, or "" if it has none.
func (r *Reader) ID(doc uint32) (string, error) {
	if err := r.checkDoc(doc); err != nil || !r.HasIDs() {
		return "", err
	}
	return r.stored.IDs.ID(doc)
}

// Doc returns the document that has a string id.
func (r *Reader) Doc(id string) (doc uint32, found bool, err error) {
	if err := r.file.CheckOpen(); err != nil || !r.HasIDs() {
		return 0, false, err
	}
	term, found, err := r.idTerms.Lookup([]byte(id))
	return term.ref.FirstDoc, found, err
}

// EachID calls use for each document that has a string id, in order, until it
// returns an error. The id is valid during the call.
func (r *Reader) EachID(use func(doc uint32, id []byte) error) error {
	if err := r.file.CheckOpen(); err != nil || !r.HasIDs() {
		return err
	}
	return r.stored.IDs.Each(format.AllDocs, use)
}

func (r *Reader) checkDoc(doc uint32) error {
	if doc >= r.Documents() {
		return cmp.Or(r.file.CheckOpen(), fmt.Errorf("%w: %d, and the blob has %d", ErrNoDocument, doc, r.Documents()))
	}
	return r.file.CheckOpen()
}
