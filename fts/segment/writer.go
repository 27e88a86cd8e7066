package segment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/pool"
	"github.com/ftsblob/ftsblob/internal/tempfile"
)

// Writer changes a folder. Nothing that it does, its merges included, shows to Open
// or outlives a crash before Commit. It is not safe for concurrent use, and uses
// several cores by itself. It must be closed. One that is forgotten keeps its folder
// locked until a garbage collection has found it unreachable.
//
// A failure of the disk outside a merge, an ErrLockLost, or the end of its context,
// sticks: every later call returns it, and the folder stays at a commit. A column or
// a document that is refused changes nothing.
type Writer struct {
	// Nothing in writer leads back here, so a merge does not keep a Writer reachable.
	// A method that uses what close frees must keep it alive.
	*writer
	cleanup runtime.Cleanup
}

// writer is the state of a Writer.
type writer struct {
	ctx     context.Context
	cancel  context.CancelFunc
	options Options
	budget  budget
	loan    *pool.Loan // nil outside a pool
	store   *store

	// These belong to the caller's goroutine.
	registered []fts.Column
	pending    *pending // nil without documents
	committed  *manifest
	// inDoubt is set after a failed commit, which may or may not have happened.
	inDoubt bool
	err     error

	// mu guards what is shared with the goroutine that merges.
	mu          sync.Mutex
	columns     []blob.ColumnInfo
	parts       []*part
	nextSegment uint64
	merging     *merge // nil if none runs
	purging     bool   // any dead document makes a merge due
	mergeEnded  sync.Cond
	mergeErr    error // not yet reported
	stats       Stats // of which only Merges and Rewritten are shared
}

// Stats describe a folder as its Writer has it, and what that Writer has done.
type Stats struct {
	// Documents counts the live ones, committed or not.
	Documents uint32
	// Segments counts those on disk and in memory, and Bytes is the size of their blobs.
	Segments int
	Bytes    int64

	// Added counts the documents given to Add, Replaced those of them that took
	// the place of another, and Deleted those that Delete found.
	Added, Replaced, Deleted int64
	// Merges counts those that were completed, and Rewritten the documents they wrote.
	Merges, Rewritten int64
	// CutTokens and DroppedWords are the sums of those in fts.Stats.
	CutTokens, DroppedWords int64
}

// OpenWriter locks the folder dir, and clears what an earlier writer left
// uncommitted. If dir or its manifest is not there, it starts an empty one, and
// leaves any other files in it alone. The writer's work ends when ctx does.
func OpenWriter(ctx context.Context, dir string, o Options) (*Writer, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	f, committed, err := claim(dir, o.MustExist)
	if err != nil {
		return nil, err
	}
	w := &writer{options: o, budget: o.budget(), store: newStore(f, false, o.budget().filters), committed: committed}
	w.mergeEnded.L = &w.mu
	segments, err := w.store.openAll(w.committed)
	if err != nil {
		return nil, errors.Join(missingIsDamage(err), f.release())
	}
	for i, s := range segments {
		w.parts = append(w.parts, newPart(s, w.committed.Segments[i].Deleted))
	}
	w.columns = w.committed.columns()
	w.nextSegment = w.committed.NextSegment
	w.ctx, w.cancel = context.WithCancel(ctx)
	w.store.pool = o.pool()
	w.joinPool()
	tempfile.SweepIn(f.Folder)
	w.sweep()
	handle := &Writer{writer: w}
	// Closing waits for a merge, and so would hold up the program's other cleanups.
	handle.cleanup = runtime.AddCleanup(handle, func(forgotten *writer) { go forgotten.close() }, w)
	return handle, nil
}

// RegisterColumn lets documents have text in a column, from now on. Each Writer
// registers those that it uses, and their ids count from zero in that order. A
// column that is new to the folder is empty in all earlier documents. One that the
// folder has with another analyzer, Positions, Stored or Unindexed is a blob.ErrSchema,
// as is a name that is empty, registered twice or otherwise unfit.
func (w *Writer) RegisterColumn(c fts.Column) (fts.ColumnID, error) {
	defer runtime.KeepAlive(w)
	if err := w.usable(); err != nil {
		return -1, err
	}
	if c.Analyzer == nil {
		c.Analyzer = analysis.Unicode()
	}
	if slices.ContainsFunc(w.registered, func(other fts.Column) bool { return other.Name == c.Name }) {
		return -1, fmt.Errorf("%w: the column %q is registered twice", blob.ErrSchema, c.Name)
	}
	if err := w.admitColumn(c.Info()); err != nil {
		return -1, err
	}
	if w.pending != nil {
		if _, err := w.pending.builder.RegisterColumn(c); err != nil {
			return -1, w.fail(err)
		}
	}
	w.registered = append(w.registered, c)
	return fts.ColumnID(len(w.registered) - 1), nil
}

func (w *writer) admitColumn(c blob.ColumnInfo) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if i := slices.IndexFunc(w.columns, func(has blob.ColumnInfo) bool { return has.Name == c.Name }); i >= 0 {
		return checkSameColumn(w.columns[i], c)
	}
	columns := append(slices.Clip(w.columns), c)
	if err := (blob.Schema{Columns: columns}).Check(); err != nil {
		return err
	}
	w.columns = columns
	return nil
}

// Add puts a document after all others, and deletes any that has the same id. It
// may wait for a merge.
func (w *Writer) Add(d Document) error { return w.AddLists(d) }

// AddLists is Add for a document with cells of several values, of ready tokens, or of
// terms with weights. The lists are in the order of their columns, which are empty in
// d.Cells. If they are not, or their offsets do not fit, the error is an fts.ErrBatch. A
// token whose position goes backwards is an fts.ErrPosition.
func (w *Writer) AddLists(d Document, lists ...List) error {
	defer runtime.KeepAlive(w)
	if err := cmp.Or(w.usable(), d.check(lists, w.registered), w.checkRoom()); err != nil {
		return err
	}
	return w.fail(w.add(d, lists))
}

func (w *writer) checkRoom() error {
	if w.storedDocuments() >= blob.MaxDocuments {
		return fmt.Errorf("%w: a folder holds at most %d documents, dead ones included", blob.ErrLimit, int64(blob.MaxDocuments))
	}
	return nil
}

func (w *writer) storedDocuments() (n int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, p := range w.parts {
		n += int64(p.Documents)
	}
	if w.pending != nil {
		n += int64(w.pending.documents)
	}
	return n
}

func (w *writer) add(d Document, lists []List) (err error) {
	if _, err := w.remove(d.ID, &w.stats.Replaced); err != nil {
		return err
	}
	if w.pending == nil {
		if w.pending, err = newPending(w.ctx, w.options.forBuilder(), w.registered); err != nil {
			return err
		}
	}
	w.stats.Added++
	if err := w.pending.add(d, lists); err != nil || w.pending.idBytes < w.budget.pendingIDs || w.enlarge(&w.budget.pendingIDs) {
		return err
	}
	return w.flush(toDisk)
}

// Delete removes the document that has a string id, and reports whether there was one.
func (w *Writer) Delete(id string) (found bool, err error) {
	defer runtime.KeepAlive(w)
	if err := w.usable(); err != nil {
		return false, err
	}
	found, err = w.remove([]byte(id), &w.stats.Deleted)
	return found, w.fail(err)
}

// remove deletes the document that has an id, if any, and counts it.
func (w *writer) remove(id []byte, count *int64) (found bool, err error) {
	if len(id) == 0 {
		return false, nil
	}
	found = w.pending != nil && w.pending.delete(id)
	if !found {
		found, err = w.removeStored(id)
	}
	if found {
		*count++
	}
	return found, err
}

func (w *writer) removeStored(id []byte) (found bool, err error) {
	probe := newProbe(idKey, id)
	w.mu.Lock()
	defer w.mu.Unlock()
	// Only the last document that was given an id can be live.
	for _, p := range slices.Backward(w.parts) {
		if doc, found, err := p.find(id, probe); found || err != nil {
			return err == nil && p.delete(doc), err
		}
	}
	return false, nil
}

// Note returns a copy of the note of the last commit.
func (w *Writer) Note() []byte { return slices.Clone(w.committed.Note) }

// Schema returns the folder's columns, committed or not, in the order in which they
// first came. It is the caller's.
func (w *Writer) Schema() blob.Schema { return blob.Schema{Columns: slices.Clone(w.columns)} }

// Stats returns the counts so far.
func (w *Writer) Stats() Stats {
	defer runtime.KeepAlive(w)
	w.mu.Lock()
	defer w.mu.Unlock()
	s := w.stats
	s.Segments = len(w.parts)
	for _, p := range w.parts {
		s.Documents += p.liveDocuments()
		s.Bytes += p.Bytes
	}
	if p := w.pending; p != nil {
		s.Documents += p.documents - uint32(len(p.dead))
	}
	return s
}

// Close stops any merge, discards all that was not committed, and unlocks the
// folder. It returns an ErrMerge that WaitForMerges has not. It is safe to call
// twice, and the writer's snapshots stay open.
func (w *Writer) Close() error {
	defer runtime.KeepAlive(w)
	w.cleanup.Stop()
	return w.close()
}

func (w *writer) close() error {
	if errors.Is(w.err, ErrClosed) {
		return nil
	}
	w.err = ErrClosed
	w.cancel()
	if w.pending != nil {
		w.pending.builder.Close()
		w.pending = nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.merging != nil {
		w.mergeEnded.Wait()
	}
	for _, p := range w.parts {
		p.release()
	}
	w.parts = nil
	w.loan.Close()
	w.sweep()
	return errors.Join(w.mergeErr, w.store.release())
}

func (w *writer) usable() error {
	if w.err != nil {
		return w.err
	}
	return w.ctx.Err()
}

// fail makes err stick, unless it is nil.
func (w *writer) fail(err error) error {
	w.err = cmp.Or(w.err, err)
	return err
}
