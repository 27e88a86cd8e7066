package blob

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// IDColumn stands for the string ids where a column number is expected. Each id
// is a term.
const IDColumn = format.IDColumn

// Contents is what Write makes a blob of. Most programs want fts.Builder, which
// provides it.
type Contents struct {
	Schema
	Documents uint32
	// Terms returns the term stream of a column. Write asks for the columns in
	// the order of Schema.StreamOrder, and reads each stream to its end. That of
	// a column that keeps positions must be a posting.PositionStream.
	Terms func(column int) posting.Stream
	// IDs, if set, gives yield the ids that IDColumn has, in document order.
	IDs func(yield func(doc uint32, id []byte) error) error
	// Stored gives yield the text of a stored column, in document order. Write asks for
	// all of it before the first term stream. An unindexed column's stream must be empty.
	Stored func(column int, yield func(StoredPiece) error) error
	// Progress, if set, is told now and then how many postings were read, from one
	// goroutine at a time.
	Progress func(postings int64)
}

// StreamOrder returns the column numbers in byte order of their names, and then
// IDColumn.
func (s Schema) StreamOrder() []int {
	order := make([]int, len(s.Columns), len(s.Columns)+1)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(s.Columns[a].Name, s.Columns[b].Name) })
	return append(order, IDColumn)
}

// Summary describes a blob that was written.
type Summary struct {
	Documents uint32
	Bytes     int64
	// Columns is in the order of the schema's.
	Columns []ColumnStats
	// DroppedTerms counts the terms that Pruning.MaxDocShare left out.
	DroppedTerms int64
}

// Write writes c to w from front to back, so w may be a pipe. Its memory may be
// below MinMemory, since the term streams have their own; it needs 2 MiB.
//
// A stream that breaks the rules of posting.Stream is an ErrStream. Write may call w
// from goroutines of its own, one at a time, and returns a panic there as an error.
func Write(ctx context.Context, w io.Writer, c Contents, r Resources) (Summary, error) {
	if err := c.Check(); err != nil {
		return Summary{}, err
	}
	if c.Terms == nil && (len(c.Columns) > 0 || c.IDs != nil) {
		return Summary{}, fmt.Errorf("%w: Contents.Terms is nil", ErrSchema)
	}
	if c.IDs != nil && !c.Format.traits().HoldsIDs {
		return Summary{}, fmt.Errorf("%w: the %v format cannot hold ids", ErrSchema, c.Format)
	}
	if err := r.checkPool(); err != nil {
		return Summary{}, err
	}
	r = r.withDefaults()
	defer r.borrowToWrite(ctx).Close()
	// Half of the memory is for jobs, and half for spools.
	const maxSpoolBytes = 8 << 20
	const extentsPerSpool = 4
	jobMemory := r.Memory / 2
	spoolMemory := min(r.Memory/2/format.MaxSpools, maxSpoolBytes)
	file := r.scratchFolder().NewFile(scratch.ExtentBytes(spoolMemory / extentsPerSpool))
	defer file.Close()

	out := paged.NewOutput(ctx, w)
	defer out.Release()
	encoder := c.Format.codec().NewEncoder(format.Target{
		Context:   ctx,
		Documents: c.Documents,
		Columns:   c.Columns,
		Pruning:   c.Pruning,
		Out:       out,
		Workers:   r.workers(),
		NewSpool:  func() *scratch.Spool { return file.NewSpool(int(spoolMemory)) },
	})
	wr := writer{ctx: ctx, contents: &c, encoder: encoder, ids: c.IDs, jobs: newPipeline(ctx, encoder, r, jobMemory)}
	defer wr.jobs.close()
	err := wr.writeStored(r.Threads, jobMemory)
	if err == nil {
		err = wr.writeAll()
	}
	if err == nil {
		wr.summary.Bytes, err = out.Finish()
	}
	if err != nil {
		return Summary{}, err
	}
	return wr.summary, nil
}

// writer cuts columns into jobs: write_stream.go those that come as streams, and
// write_slices.go those that come from feeds.
type writer struct {
	ctx      context.Context
	contents *Contents
	encoder  format.Encoder
	jobs     *pipeline
	ids      func(yield func(doc uint32, id []byte) error) error
	// positions has no Stream in a column that keeps none.
	positions format.PositionFeed
	summary   Summary
	postings  int64
	// dropped is counted in jobs too.
	dropped atomic.Int64
}

func (w *writer) writeAll() error {
	w.summary = Summary{Documents: w.contents.Documents, Columns: make([]ColumnStats, len(w.contents.Columns))}
	for _, column := range w.contents.StreamOrder() {
		if column == IDColumn && w.contents.IDs == nil {
			continue
		}
		stats, err := w.writeColumn(column)
		if err != nil {
			return err
		}
		if column != IDColumn {
			w.summary.Columns[column] = stats
		} else if err := w.writeIDs(); err != nil {
			return err
		}
	}
	w.summary.DroppedTerms = w.dropped.Load()
	return w.encoder.Finish()
}

// columnCutter cuts a column into jobs. Each method leaves its last job to be flushed.
type columnCutter interface {
	// cutLengths returns the number of cells that are not empty.
	cutLengths() (cells uint32, err error)
	cutTerms() error
}

func (w *writer) writeColumn(column int) (stats ColumnStats, err error) {
	cutter, err := w.openColumn(column)
	if err != nil {
		return stats, err
	}
	w.encoder.StartColumn(column)
	w.jobs.start(format.LengthsJob)
	if stats.NonEmpty, err = cutter.cutLengths(); err != nil {
		return stats, err
	}
	if err := w.jobs.flush(); err != nil {
		return stats, err
	}
	stats.Tokens = w.jobs.done.tokens
	if err := w.encoder.EndLengths(stats); err != nil {
		return stats, err
	}

	w.jobs.start(format.TermsJob)
	if err := cutter.cutTerms(); err != nil {
		return stats, err
	}
	if err := w.jobs.flush(); err != nil {
		return stats, err
	}
	stats.Terms = w.jobs.done.terms
	stats.Postings = w.jobs.done.postings
	return stats, w.encoder.EndColumn(stats)
}

func (w *writer) openColumn(column int) (columnCutter, error) {
	stream := w.contents.Terms(column)
	switch sound, isSound := stream.(run.Sound); {
	case stream == nil:
		return nil, fmt.Errorf("%w: Contents.Terms gave none for column %d", ErrStream, column)
	case sound.Feeds != nil:
		return &sliceCutter{writer: w, column: column, feeds: sound.Feeds}, nil
	case isSound:
		stream = sound.Stream
	default:
		stream = w.check(column, stream)
	}
	return &streamCutter{writer: w, column: column, stream: stream}, nil
}

func (w *writer) check(column int, stream posting.Stream) posting.Stream {
	checked := &checkedStream{Stream: stream, contents: w.contents, column: column}
	if column == IDColumn {
		w.ids = checked.checkIDs
	} else {
		checked.givenLengths = w.contents.Columns[column].GivenLengths
	}
	if positions, ok := stream.(posting.PositionStream); ok && w.keepsPositions(column) {
		return &checkedPositions{checkedStream: checked, source: positions}
	}
	return checked
}

func (w *writer) keepsPositions(column int) bool {
	return column != IDColumn && w.contents.Columns[column].Positions
}

// keepsTerm applies the pruning, to a stream that is at a term's first posting.
func (w *writer) keepsTerm(column int, stream posting.Stream, term []byte, docFreq uint32) (bool, error) {
	switch {
	case column == IDColumn && docFreq > 1:
		return false, duplicateID(stream, string(term))
	case w.dropsTerm(column, docFreq):
		w.dropped.Add(1)
		return false, nil
	case len(term) > format.MaxTermBytes:
		return false, fmt.Errorf("%w: a term has %d bytes, and the limit is %d", ErrLimit, len(term), format.MaxTermBytes)
	}
	return true, nil
}

func (w *writer) dropsTerm(column int, docFreq uint32) bool {
	share := w.contents.Pruning.MaxDocShare
	// It divides, since 29/100 is 0.29, but 0.29*100 is not 29.
	return share > 0 && column != IDColumn && float64(docFreq)/float64(w.contents.Documents) > share
}

func duplicateID(stream posting.Stream, id string) error {
	two := posting.NewChunk(2)
	stream.Read(&two, 2)
	return cmp.Or[error](stream.Err(), &DuplicateIDError{ID: id, First: two.Docs[0], Second: two.Docs[1]})
}

// writeIDs follows IDColumn with the ids in document order.
func (w *writer) writeIDs() error {
	w.jobs.start(format.IDsJob)
	err := w.ids(func(doc uint32, id []byte) error {
		if len(id) > format.MaxIDBytes {
			return fmt.Errorf("%w: the id of document %d has %d bytes, and the limit is %d", ErrLimit, doc, len(id), format.MaxIDBytes)
		}
		if w.jobs.current.Room(1) == 0 {
			if err := w.jobs.submit(); err != nil {
				return err
			}
		}
		job := w.jobs.current
		docs, _, _ := job.Postings.Extend(1)
		docs[0] = doc
		job.Add(id, format.Piece{DocFreq: 1, Count: 1})
		return nil
	})
	if err != nil {
		return err
	}
	return w.jobs.flush()
}

// advance tells the caller of more postings.
func (w *writer) advance(postings int) {
	w.postings += int64(postings)
	if w.contents.Progress != nil {
		w.contents.Progress(w.postings)
	}
}
