package format

import (
	"context"
	"io"
	"sync"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/workers"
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
	// Workers is for work that the encoder spreads over cores itself.
	Workers *workers.Limit
}

// Encoder writes a blob. Its columns come in byte order of their names, and then
// IDColumn if there are ids. A column is its jobs of lengths, and then those of terms.
// IDColumn has no jobs of lengths, and is followed by the jobs of ids.
type Encoder interface {
	StartColumn(column int)
	// Encode codes a job. It runs beside other calls of Encode and Commit.
	Encode(j *Job)
	// Commit takes coded jobs one at a time, in order.
	Commit(j *Job) error
	// EndLengths is told the cells and tokens of the column.
	EndLengths(stats ColumnStats) error
	EndColumn(stats ColumnStats) error
	// Finish writes the rest of the blob.
	Finish() error
}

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
