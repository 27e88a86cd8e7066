package segment

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/pool"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// segment is an open blob with its filter. It never changes, so the writer, a merge
// and snapshots share it, and the last of them closes it.
type segment struct {
	identity
	name   string
	reader *blob.Reader
	file   *fault.File // nil if the reader needs none from us
	filter *filter     // nil in memory and far away, where a lookup is as quick
	data   []byte      // nil on disk
	// filterLost says why a segment on disk has no filter. It is only slower without.
	filterLost error
	// others counts the users besides the first.
	others atomic.Int64
}

func (s *segment) share() *segment {
	s.others.Add(1)
	return s
}

// release has nothing to report, since the files were only read.
func (s *segment) release() {
	if s.others.Add(-1) >= 0 {
		return
	}
	s.reader.Close()
	if s.file != nil {
		s.file.Close()
	}
	if s.filter != nil {
		s.filter.close()
	}
}

// find returns the document that has an id, dead or alive.
func (s *segment) find(id []byte, p probe) (doc uint32, found bool, err error) {
	if mayHave, err := s.filter.mayHave(p); !mayHave {
		return 0, false, s.blame(err)
	}
	doc, found, err = s.reader.Doc(string(id))
	return doc, found, s.blame(err)
}

// verifyFilter returns a blob.ErrCorrupt for one that is lost or damaged.
func (s *segment) verifyFilter(ctx context.Context) error {
	if s.filter == nil {
		return s.filterLost
	}
	return s.filter.verify(ctx, s.reader)
}

func (s *segment) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.name, err)
}

// totals adds up the terms and postings of all columns.
func totals(r *blob.Reader) (sum blob.ColumnStats) {
	for _, c := range r.Columns() {
		stats, _ := c.Stats() // an open compact blob has them at hand
		sum.Terms += stats.Terms
		sum.Postings += stats.Postings
	}
	return sum
}

// inMemory returns a segment of the blob that fill writes.
func inMemory(fill func(io.Writer) error) (*segment, error) {
	var out bytes.Buffer
	if err := fill(&out); err != nil {
		return nil, err
	}
	data := bytes.Clone(out.Bytes()) // without room to spare, which no budget counts
	r, err := blob.FromBytes(data)
	if err != nil {
		return nil, err
	}
	return &segment{identity: identity{Documents: r.Documents(), Bytes: r.Size()}, name: "a segment in memory", reader: r, data: data}, nil
}

// store writes and opens the segments of a folder. It is safe for concurrent use.
type store struct {
	folder
	// mapped is quicker to search, but lets the process grow with the blobs.
	mapped     bool
	filterRoom atomic.Int64
	pool       *pool.Pool // for writing filters
}

func newStore(f folder, mapped bool, filterBytes int64) *store {
	st := &store{folder: f, mapped: mapped}
	st.filterRoom.Store(filterBytes)
	return st
}

// write makes a durable segment of the blob that fill writes. After a failure, its
// files are for a sweep to remove.
func (st *store) write(ctx context.Context, number uint64, memory int64, fill func(io.Writer) error) (*segment, error) {
	if err := st.writeFile(segmentdir.Blob(number), fill); err != nil {
		return nil, err
	}
	s, err := st.openBlob(number)
	if err != nil {
		return nil, err
	}
	s.Filter = shapeFor(s.reader)
	if err = st.writeFilter(ctx, s, memory); err == nil {
		s.filter, err = st.openFilter(s.identity)
	}
	if err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

func (st *store) writeFilter(ctx context.Context, s *segment, memory int64) error {
	loan := st.pool.NewLoan()
	defer loan.Close()
	memory = min(memory, s.Filter.blocks()*2*blockBytes)
	memory = loan.Take(ctx, min(memory, pooledBytes), memory)
	return st.writeFile(segmentdir.Filter(s.Number), func(w io.Writer) error {
		return loan.Work(ctx, func() error { return writeFilter(ctx, w, s.reader, s.Filter, memory) })
	})
}

func (st *store) openFilter(of identity) (*filter, error) {
	file, size, err := st.openSized(segmentdir.Filter(of.Number))
	if err != nil {
		return nil, err
	}
	return newFilter(file, size, of.Filter, &st.filterRoom)
}

// openAll returns the segments that m names.
func (st *store) openAll(m *manifest) (segments []*segment, err error) {
	columns := m.columns()
	for _, e := range m.Segments {
		s, err := st.open(e.identity, columns)
		if err != nil {
			releaseAll(segments)
			return nil, err
		}
		segments = append(segments, s)
	}
	return segments, nil
}

func releaseAll(segments []*segment) {
	for _, s := range segments {
		s.release()
	}
}

func (st *store) open(want identity, columns []blob.ColumnInfo) (*segment, error) {
	s, err := st.openBlob(want.Number)
	if err != nil {
		return nil, err
	}
	s.Filter = want.Filter
	if err := s.checkAgainst(want, columns); err != nil {
		s.release()
		return nil, err
	}
	switch s.filter, err = st.openFilter(want); {
	case errors.Is(err, blob.ErrCorrupt):
		s.filterLost = err
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrPermission):
		s.filterLost = damaged("%v", err)
	case err != nil:
		s.release()
		return nil, err
	}
	return s, nil
}

func (s *segment) checkAgainst(want identity, columns []blob.ColumnInfo) error {
	_, err := s.reader.WithColumns(columns)
	if err != nil || s.reader.Documents() != want.Documents || s.reader.Size() != want.Bytes {
		return damaged("%s is not the blob that the manifest describes", s.name)
	}
	return nil
}

func (st *store) openBlob(number uint64) (s *segment, err error) {
	s = &segment{name: st.Path(segmentdir.Blob(number))}
	if st.mapped {
		s.reader, err = blob.Open(s.name)
	} else {
		err = s.openUnmapped(st.folder, segmentdir.Blob(number))
	}
	if err != nil {
		return nil, err
	}
	s.identity = identity{Number: number, Documents: s.reader.Documents(), Bytes: s.reader.Size()}
	return s, nil
}

func (s *segment) openUnmapped(f folder, name string) (err error) {
	var size int64
	if s.file, size, err = f.openSized(name); err != nil {
		return err
	}
	if s.reader, err = blob.FromReaderAt(s.file, size); err != nil {
		s.file.Close()
	}
	return s.blame(err)
}
