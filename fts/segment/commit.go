package segment

import (
	"io"
	"runtime"
	"slices"

	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Commit makes all changes and finished merges durable and visible, at once, with a
// note of the caller's, such as how far it has read. The note is copied, and takes
// the place of the last one. If nothing has changed, nothing is written. Commit may
// wait for a merge.
//
// After a failure the folder is at the last commit or at this one. The Note of a
// new Writer tells which.
func (w *Writer) Commit(note []byte) error {
	defer runtime.KeepAlive(w)
	if err := w.usable(); err != nil {
		return err
	}
	if err := w.flush(toDisk); err != nil {
		return w.fail(err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fail(w.commit(slices.Clone(note)))
}

func (w *writer) commit(note []byte) error {
	if err := w.spill(); err != nil {
		return err
	}
	m := w.manifest()
	m.Note = note
	if m.equals(w.committed) {
		return w.store.lock.check()
	}
	m.Generation++
	if err := w.store.writeManifest(m); err != nil {
		w.inDoubt = true
		return err
	}
	w.committed = m
	w.sweep()
	w.options.Logger.Info("committed", "generation", m.Generation, "segments", len(m.Segments))
	return nil
}

// Snapshot returns the folder as the writer has it now, committed or not. What was
// added since the last segment becomes one, which stays in memory if it is small.
// It searches with the analyzers that were registered, and the built-in ones.
// Snapshot may wait for a merge.
func (w *Writer) Snapshot() (*Snapshot, error) {
	defer runtime.KeepAlive(w)
	if err := w.usable(); err != nil {
		return nil, err
	}
	if err := w.flush(toMemoryIfSmall); err != nil {
		return nil, w.fail(err)
	}
	var analyzers []analysis.Analyzer
	for _, c := range w.registered {
		analyzers = append(analyzers, c.Analyzer)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	var segments []*segment
	for _, p := range w.parts {
		segments = append(segments, p.share())
	}
	return newSnapshot(w.manifest(), segments, analyzers)
}

type destination int

const (
	toDisk destination = iota
	toMemoryIfSmall
)

// flush makes a segment of the pending documents, and starts any merge that is due.
// It waits if merging has fallen behind.
func (w *writer) flush(to destination) error {
	fresh, err := w.seal(to)
	if err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if fresh != nil {
		w.parts = append(w.parts, fresh)
	}
	if w.bytesInMemory() > w.budget.inMemory/2 { // a merge of them needs as much again
		if err := w.spill(); err != nil {
			return err
		}
	}
	w.startMerging()
	for w.merging != nil && (w.budget.takeTurns || len(w.parts) >= maxBacklog) {
		w.mergeEnded.Wait()
	}
	w.sweep()
	return w.ctx.Err()
}

// seal returns nil if nothing is pending.
func (w *writer) seal(to destination) (*part, error) {
	p := w.pending
	if p == nil {
		return nil, nil
	}
	var number uint64
	if to == toDisk || p.textBytes+p.idBytes > w.budget.inMemory/oneSegmentShare {
		w.mu.Lock()
		number = w.takeNumber()
		w.mu.Unlock()
	}
	s, err := w.write(number, func(out io.Writer) error {
		built, err := p.finish(out)
		w.stats.CutTokens += built.CutTokens
		w.stats.DroppedWords += built.DroppedWords
		return err
	})
	if err != nil {
		return nil, err
	}
	w.pending = nil
	w.settleWithPool()
	return newPart(s, deletions{}.with(p.dead)), nil
}

// write makes a segment, in memory if its number is zero. Its filter has some of
// the memory that building or merging is done with by then.
func (w *writer) write(number uint64, fill func(io.Writer) error) (*segment, error) {
	if number == 0 {
		return inMemory(fill)
	}
	return w.store.write(w.ctx, number, w.budget.merge/newFilterShare, fill)
}

// The methods below need mu.

func (w *writer) takeNumber() uint64 {
	w.nextSegment++
	return w.nextSegment - 1
}

func (w *writer) bytesInMemory() (n int64) {
	for _, p := range w.parts {
		n += int64(len(p.data))
	}
	return n
}

// spill moves the segments in memory to disk.
func (w *writer) spill() error {
	for _, p := range w.parts {
		if p.data == nil {
			continue
		}
		s, err := w.write(w.takeNumber(), copyOf(p.data))
		if err != nil {
			return err
		}
		p.release()
		p.segment = s
	}
	return nil
}

// manifest is the last commit's, with the columns and segments of now.
func (w *writer) manifest() *manifest {
	m := &manifest{Generation: w.committed.Generation, NextSegment: w.nextSegment, Note: w.committed.Note}
	m.setColumns(w.columns)
	for _, p := range w.parts {
		m.Segments = append(m.Segments, entry{p.identity, p.deletions()})
	}
	return m
}

// sweep removes the segments that neither the last commit nor the writer needs.
func (w *writer) sweep() {
	if w.inDoubt {
		return
	}
	keep := map[uint64]bool{}
	for _, e := range w.committed.Segments {
		keep[e.Number] = true
	}
	for _, p := range w.parts {
		keep[p.Number] = true
	}
	if w.merging != nil {
		keep[w.merging.number] = true
	}
	w.store.sweep(keep)
}
