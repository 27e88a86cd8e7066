package blob

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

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
	r = r.withDefaults()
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
		NewSpool:  func() *scratch.Spool { return file.NewSpool(int(spoolMemory)) },
	})
	wr := writer{ctx: ctx, contents: &c, encoder: encoder, ids: c.IDs, jobs: newPipeline(encoder, r.Threads, jobMemory)}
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

// writer cuts term streams into jobs.
type writer struct {
	ctx      context.Context
	contents *Contents
	encoder  format.Encoder
	jobs     *pipeline
	ids      format.IDSource
	// positions has no Stream in a column that keeps none.
	positions format.PositionFeed
	summary   Summary
	postings  int64
}

func (w *writer) writeAll() error {
	w.summary = Summary{Documents: w.contents.Documents, Columns: make([]ColumnStats, len(w.contents.Columns))}
	for _, column := range w.contents.StreamOrder() {
		if column == IDColumn && w.contents.IDs == nil {
			continue
		}
		stream, err := w.openStream(column)
		if err != nil {
			return err
		}
		stats, err := w.writeColumn(column, stream)
		if err != nil {
			return err
		}
		if column != IDColumn {
			w.summary.Columns[column] = stats
		}
	}
	return w.encoder.Finish(w.ids)
}

func (w *writer) openStream(column int) (posting.Stream, error) {
	switch stream := w.contents.Terms(column).(type) {
	case nil:
		return nil, fmt.Errorf("%w: Contents.Terms gave none for column %d", ErrStream, column)
	case run.Sound:
		return stream.Stream, nil
	default:
		checked := &checkedStream{Stream: stream, contents: w.contents, column: column}
		if column == IDColumn {
			w.ids = checked.checkIDs
		}
		if positions, ok := stream.(posting.PositionStream); ok && w.keepsPositions(column) {
			return &checkedPositions{checkedStream: checked, source: positions}, nil
		}
		return checked, nil
	}
}

func (w *writer) keepsPositions(column int) bool {
	return column != IDColumn && w.contents.Columns[column].Positions
}

// choosePositions readies the feed of positions. A stream without cells needs none.
func (w *writer) choosePositions(column int, stream posting.Stream, cells uint32) error {
	w.positions.Stream = nil
	if !w.keepsPositions(column) || cells == 0 {
		return nil
	}
	positions, ok := stream.(posting.PositionStream)
	if !ok {
		return fmt.Errorf("%w: column %q keeps positions, and its stream has none", ErrStream, w.contents.Columns[column].Name)
	}
	w.positions.Stream = positions
	return nil
}

func (w *writer) writeColumn(column int, stream posting.Stream) (ColumnStats, error) {
	// The stream starts with the empty term, or has none at all.
	_, cells := stream.Next()
	if cells > 0 && column != IDColumn && w.contents.Columns[column].Unindexed {
		return ColumnStats{}, fmt.Errorf("%w: column %q is not indexed, and its stream has terms", ErrStream, w.contents.Columns[column].Name)
	}
	if err := w.choosePositions(column, stream, cells); err != nil {
		return ColumnStats{}, err
	}
	lengths := w.newFeed(stream, cells)
	if err := w.encoder.StartColumn(column, lengths); err != nil {
		return ColumnStats{}, err
	}
	stats := ColumnStats{NonEmpty: cells, Tokens: lengths.Tokens}

	for term, docFreq := stream.Next(); docFreq > 0; term, docFreq = stream.Next() {
		var err error
		switch {
		case column == IDColumn && docFreq > 1:
			err = duplicateID(stream, string(term))
		case column != IDColumn && w.isTooCommon(docFreq):
			w.summary.DroppedTerms++
			err = w.skipTerm(stream, docFreq)
		default:
			stats.Terms++
			stats.Postings += int64(docFreq)
			err = w.addTerm(stream, term, docFreq)
		}
		if err != nil {
			return ColumnStats{}, err
		}
	}
	if err := w.submit(stream, w.jobs.flush); err != nil {
		return ColumnStats{}, err
	}
	return stats, w.encoder.EndColumn(stats)
}

func (w *writer) isTooCommon(docFreq uint32) bool {
	share := w.contents.Pruning.MaxDocShare
	// It divides, since 29/100 is 0.29, but 0.29*100 is not 29.
	return share > 0 && float64(docFreq)/float64(w.contents.Documents) > share
}

// newFeed reads through the current job, which must be empty.
func (w *writer) newFeed(stream posting.Stream, postings uint32) *format.LengthFeed {
	return &format.LengthFeed{Context: w.ctx, Stream: stream, Unread: postings, Chunk: &w.jobs.current.Postings}
}

func (w *writer) addTerm(stream posting.Stream, term []byte, docFreq uint32) error {
	if len(term) > format.MaxTermBytes {
		return fmt.Errorf("%w: a term has %d bytes, and the limit is %d", ErrLimit, len(term), format.MaxTermBytes)
	}
	next := format.Piece{DocFreq: docFreq}
	for next.Before < docFreq {
		j := w.jobs.current
		next.Count = j.Room(docFreq - next.Before)
		if next.Count == 0 {
			if err := w.submit(stream, w.jobs.submit); err != nil {
				return err
			}
			continue
		}
		stream.Read(&j.Postings, int(next.Count))
		j.Add(term, next)
		floor := j.Postings.Docs[j.Postings.Len()-1] + 1
		if w.positions.Stream != nil {
			if err := w.addPositions(next); err != nil {
				return err
			}
		}
		next.Before += next.Count
		next.Floor = floor
	}
	return nil
}

// addPositions follows a piece with its positions, in as many jobs as they need.
func (w *writer) addPositions(piece format.Piece) error {
	freqs := w.jobs.current.Postings.Freqs
	w.positions.Start(piece, freqs[len(freqs)-int(piece.Count):])
	for !w.positions.Fill(&w.jobs.current.Positions) {
		if err := w.submit(w.positions.Stream, w.jobs.submit); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) skipTerm(stream posting.Stream, docFreq uint32) error {
	if err := w.submit(stream, w.jobs.submit); err != nil { // which frees a chunk to read into
		return err
	}
	feed := w.newFeed(stream, docFreq)
	if w.positions.Stream == nil {
		return feed.Skip()
	}
	err := feed.Each(func(_, freq uint32) { w.skipPositions(freq) })
	return cmp.Or(err, w.ctx.Err())
}

// skipPositions reads past those of a posting, which may be billions, until the context ends.
func (w *writer) skipPositions(unread uint32) {
	const positionsPerLook = 64 << 10 // at the context
	for unread > 0 && w.ctx.Err() == nil {
		count := min(unread, positionsPerLook)
		w.positions.Discard(count)
		unread -= count
	}
}

// submit has send take the current job, unless its postings are spoiled.
func (w *writer) submit(stream posting.Stream, send func() error) error {
	if err := cmp.Or(stream.Err(), w.ctx.Err()); err != nil {
		return err
	}
	w.postings += int64(w.jobs.current.Postings.Len())
	if w.contents.Progress != nil {
		w.contents.Progress(w.postings)
	}
	return send()
}

func duplicateID(stream posting.Stream, id string) error {
	two := posting.NewChunk(2)
	stream.Read(&two, 2)
	return cmp.Or[error](stream.Err(), &DuplicateIDError{ID: id, First: two.Docs[0], Second: two.Docs[1]})
}
