package blob

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// IDColumn stands for the string ids where a column number is expected. Each id
// is a term.
const IDColumn = -1

// Contents is what Write makes a blob of. Most programs want fts.Builder, which
// provides it.
type Contents struct {
	Schema
	Documents uint32
	// Terms returns the term stream of a column. Write asks for the columns in
	// the order of Schema.StreamOrder, and reads each stream to its end.
	Terms func(column int) posting.Stream
	// IDs, if set, gives yield the ids that IDColumn has, in document order.
	IDs func(yield func(doc uint32, id []byte) error) error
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

// ColumnStats are the totals of a column.
type ColumnStats struct {
	// Terms counts its distinct terms, Postings its (term, document) pairs, and
	// Tokens the lengths of its cells.
	Terms, Postings, Tokens int64
	// NonEmpty counts the documents that have a token in it.
	NonEmpty uint32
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

// encoder is all that differs between the formats, as the writer sees them.
type encoder interface {
	// startColumn begins a column, and takes its lengths.
	startColumn(column int, lengths *lengthFeed) error
	// encode codes a job. It runs beside other calls of encode and commit.
	encode(j *job)
	// commit takes coded jobs one at a time, in order.
	commit(j *job) error
	endColumn(stats ColumnStats) error
	// finish writes the rest of the blob.
	finish() error
}

// Write writes c to w from front to back, so w may be a pipe. Its memory may be
// below MinMemory, since the term streams have their own; it needs 2 MiB.
func Write(ctx context.Context, w io.Writer, c Contents, r Resources) (Summary, error) {
	if err := c.Check(); err != nil {
		return Summary{}, err
	}
	if c.Terms == nil && (len(c.Columns) > 0 || c.IDs != nil) {
		return Summary{}, fmt.Errorf("%w: Contents.Terms is nil", ErrSchema)
	}
	if c.Format == Infino && c.IDs != nil {
		return Summary{}, fmt.Errorf("%w: the infino format cannot hold ids", ErrSchema)
	}
	r = r.withDefaults()
	// Half of the memory is for jobs, and half for at most five spools.
	spoolMemory := min(r.Memory/10, 8<<20)
	file := r.scratchFolder().NewFile(scratch.ExtentBytes(spoolMemory / 4))
	defer file.Close()
	newSpool := func() *scratch.Spool { return file.NewSpool(int(spoolMemory)) }

	out := newOutput(ctx, w, c.Format == Compact)
	defer out.release()
	var enc encoder
	if c.Format == Infino {
		enc = newInfinoEncoder(&c, out, newSpool)
	} else {
		enc = newCompactEncoder(&c, out, newSpool)
	}
	wr := writer{ctx: ctx, contents: &c, encoder: enc, jobs: newPipeline(enc, r.Threads, r.Memory/2)}
	defer wr.jobs.close()
	if err := wr.writeAll(); err != nil {
		return Summary{}, err
	}
	if err := out.close(); err != nil {
		return Summary{}, err
	}
	wr.summary.Bytes = out.written
	return wr.summary, nil
}

// writer cuts term streams into jobs.
type writer struct {
	ctx      context.Context
	contents *Contents
	encoder  encoder
	jobs     *pipeline
	summary  Summary
	postings int64
}

func (w *writer) writeAll() error {
	w.summary = Summary{Documents: w.contents.Documents, Columns: make([]ColumnStats, len(w.contents.Columns))}
	for _, column := range w.contents.StreamOrder() {
		if column == IDColumn && w.contents.IDs == nil {
			continue
		}
		stats, err := w.writeColumn(column, w.contents.Terms(column))
		if err != nil {
			return err
		}
		if column != IDColumn {
			w.summary.Columns[column] = stats
		}
	}
	return w.encoder.finish()
}

func (w *writer) writeColumn(column int, stream posting.Stream) (ColumnStats, error) {
	// The stream starts with the empty term, or has none at all.
	_, cells := stream.Next()
	lengths := lengthFeed{ctx: w.ctx, stream: stream, unread: cells, chunk: &w.jobs.current.postings}
	if err := w.encoder.startColumn(column, &lengths); err != nil {
		return ColumnStats{}, err
	}
	stats := ColumnStats{NonEmpty: cells, Tokens: lengths.tokens}

	share, documents := w.contents.Pruning.MaxDocShare, float64(w.contents.Documents)
	for term, docFreq := stream.Next(); docFreq > 0; term, docFreq = stream.Next() {
		var err error
		switch {
		case column == IDColumn && docFreq > 1:
			err = duplicateID(stream, string(term))
		case share > 0 && column != IDColumn && float64(docFreq)/documents > share: // 29/100 is 0.29, but 0.29*100 is not 29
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
	if err := w.submit(stream, true); err != nil {
		return ColumnStats{}, err
	}
	return stats, w.encoder.endColumn(stats)
}

func (w *writer) addTerm(stream posting.Stream, term []byte, docFreq uint32) error {
	if len(term) > maxTermBytes {
		return fmt.Errorf("%w: a term has %d bytes, and the limit is %d", ErrLimit, len(term), maxTermBytes)
	}
	next := piece{docFreq: docFreq}
	for next.before < docFreq {
		j := w.jobs.current
		next.count = j.room(docFreq - next.before)
		if next.count == 0 {
			if err := w.submit(stream, false); err != nil {
				return err
			}
			continue
		}
		stream.Read(&j.postings, int(next.count))
		j.add(term, next)
		next.before += next.count
		next.floor = j.postings.Docs[j.postings.Len()-1] + 1
	}
	return nil
}

func (w *writer) skipTerm(stream posting.Stream, docFreq uint32) error {
	if err := w.submit(stream, false); err != nil { // which frees a chunk to read into
		return err
	}
	feed := lengthFeed{ctx: w.ctx, stream: stream, unread: docFreq, chunk: &w.jobs.current.postings}
	return feed.each(func(_, _ uint32) {})
}

// submit sends off the current job, unless its postings are spoiled.
func (w *writer) submit(stream posting.Stream, wait bool) error {
	if err := cmp.Or(stream.Err(), w.ctx.Err()); err != nil {
		return err
	}
	w.postings += int64(w.jobs.current.postings.Len())
	if w.contents.Progress != nil {
		w.contents.Progress(w.postings)
	}
	if wait {
		return w.jobs.flush()
	}
	return w.jobs.submit()
}

func duplicateID(stream posting.Stream, id string) error {
	two := posting.NewChunk(2)
	stream.Read(&two, 2)
	return cmp.Or[error](stream.Err(), &DuplicateIDError{ID: id, First: two.Docs[0], Second: two.Docs[1]})
}

// lengthFeed reads the postings of a column's empty term.
type lengthFeed struct {
	ctx    context.Context
	stream posting.Stream
	unread uint32
	chunk  *posting.Chunk // borrowed, empty
	tokens int64
}

// each calls use with the length of each cell that is not empty.
func (f *lengthFeed) each(use func(doc, length uint32)) error {
	defer f.chunk.Truncate(0)
	for f.unread > 0 {
		n := min(f.unread, jobPostings)
		f.chunk.Truncate(0)
		f.stream.Read(f.chunk, int(n))
		if err := cmp.Or(f.stream.Err(), f.ctx.Err()); err != nil {
			return err
		}
		for i, length := range f.chunk.Freqs {
			use(f.chunk.Docs[i], length)
			f.tokens += int64(length)
		}
		f.unread -= n
	}
	return nil
}
