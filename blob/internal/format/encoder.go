package format

import (
	"cmp"
	"context"
	"io"
	"sync"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// IDColumn is blob.IDColumn.
const IDColumn = -1

// MaxSpools is the most spools that an Encoder may ask for.
const MaxSpools = 6

// Target is the blob that an Encoder is to write.
type Target struct {
	Context   context.Context
	Documents uint32
	Columns   []ColumnInfo
	Pruning   Pruning

	Out *paged.Output
	// NewSpool gives room for bytes that must wait for their turn in Out.
	NewSpool func() *scratch.Spool
}

// Encoder writes a blob. Its columns come in byte order of their names, and then
// IDColumn if there are ids.
type Encoder interface {
	// StartColumn begins a column, and reads all of its lengths.
	StartColumn(column int, lengths *LengthFeed) error
	// Encode codes a job. It runs beside other calls of Encode and Commit.
	Encode(j *Job)
	// Commit takes coded jobs one at a time, in order.
	Commit(j *Job) error
	EndColumn(stats ColumnStats) error
	// Finish writes the rest of the blob. ids is nil if IDColumn was not written.
	Finish(ids IDSource) error
}

// IDSource gives yield the ids in document order.
type IDSource func(yield func(doc uint32, id []byte) error) error

// LengthFeed reads the postings of a column's empty term.
type LengthFeed struct {
	Context context.Context
	Stream  posting.Stream
	// Unread is the cells that are still to come, and Tokens the sum of the others.
	Unread uint32
	Tokens int64
	// Chunk is borrowed, empty, with room for JobPostings.
	Chunk *posting.Chunk
}

// Each calls use with the length of each cell that is not empty.
func (f *LengthFeed) Each(use func(doc, length uint32)) error {
	defer f.Chunk.Truncate(0)
	for f.Unread > 0 {
		n := min(f.Unread, JobPostings)
		f.Chunk.Truncate(0)
		f.Stream.Read(f.Chunk, int(n))
		if err := cmp.Or(f.Stream.Err(), f.Context.Err()); err != nil {
			return err
		}
		for i, length := range f.Chunk.Freqs {
			use(f.Chunk.Docs[i], length)
			f.Tokens += int64(length)
		}
		f.Unread -= n
	}
	return nil
}

// Skip reads the rest, and keeps only their sum.
func (f *LengthFeed) Skip() error { return f.Each(func(_, _ uint32) {}) }

// fstPool holds builders between blobs, since a new one costs more than all the
// rest of a small blob.
var fstPool = sync.Pool{New: func() any { return new(fst.Builder) }}

// StartFST returns a builder that writes to w, for FinishFST to end.
func StartFST(w io.Writer) *fst.Builder {
	keys := fstPool.Get().(*fst.Builder)
	keys.Reset(w)
	return keys
}

// FinishFST writes the rest of an FST, and takes its builder back.
func FinishFST(keys *fst.Builder) error {
	err := keys.Finish()
	keys.Reset(nil)
	fstPool.Put(keys)
	return err
}
