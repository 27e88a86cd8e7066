package segment

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/guard"
)

// merge joins neighbouring parts, as they were when it began.
type merge struct {
	parts    []*part
	segments []*segment
	dropped  []deletions
	columns  []blob.ColumnInfo
	number   uint64 // of the result; zero if it stays in memory, as its inputs are
}

// WaitForMerges makes a segment of what was added since the last, and returns when
// no merge is due any more. A Commit after it keeps their work, which Close would
// discard.
//
// If a merge has failed since the last call, the error is an ErrMerge. The writer
// can go on, and tries that merge again at the next segment or commit.
func (w *Writer) WaitForMerges() error {
	defer runtime.KeepAlive(w)
	if err := w.usable(); err != nil {
		return err
	}
	if err := w.flush(toMemoryIfSmall); err != nil {
		return w.fail(err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.merging != nil {
		w.mergeEnded.Wait()
	}
	err := w.mergeErr
	w.mergeErr = nil
	return cmp.Or(err, w.ctx.Err())
}

// startMerging needs mu. One merge runs at a time, and starts the next.
func (w *writer) startMerging() {
	if w.merging != nil || w.ctx.Err() != nil {
		return
	}
	sizes := make([]size, len(w.parts))
	for i, p := range w.parts {
		sizes[i] = p.size()
	}
	first, end := chooseMerge(sizes)
	if first == end && w.purging {
		first, end = w.choosePurge()
	}
	if first == end {
		return
	}
	m := &merge{parts: slices.Clone(w.parts[first:end]), columns: w.columns}
	for _, p := range m.parts {
		m.segments = append(m.segments, p.share())
		m.dropped = append(m.dropped, p.deletions())
		if p.data == nil && m.number == 0 {
			m.number = w.takeNumber()
		}
	}
	w.merging = m
	go w.runMerge(m)
}

func (w *writer) runMerge(m *merge) {
	start := time.Now()
	var merged *segment
	var numbers *blob.DocMap
	err := guard.Call("merging", func() (err error) {
		if merged, numbers, err = w.writeMerged(m); err == nil {
			w.options.Logger.Info("merged segments", "segments", len(m.parts), "documents", merged.Documents, "bytes", merged.Bytes, "time", time.Since(start))
		}
		return err
	})
	if err != nil && merged != nil {
		merged.release()
	}
	if err != nil && w.ctx.Err() == nil {
		_ = guard.Call("logging", func() error { // the first error is the one to report
			w.options.Logger.Warn("a merge failed, and changed nothing", "error", err)
			return nil
		})
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	defer w.mergeEnded.Broadcast()
	releaseAll(m.segments)
	w.merging = nil
	switch {
	case err == nil:
		w.install(m, merged, numbers)
		w.startMerging()
	case w.ctx.Err() == nil:
		w.mergeErr = fmt.Errorf("%w: %w", ErrMerge, err)
	}
}

func (w *writer) writeMerged(m *merge) (*segment, *blob.DocMap, error) {
	inputs := make([]blob.MergeInput, len(m.segments))
	for i, s := range m.segments {
		wide, err := s.reader.WithColumns(m.columns)
		if err != nil {
			return nil, nil, s.blame(err)
		}
		inputs[i] = blob.MergeInput{Reader: wide, Drop: m.dropped[i], Name: s.name}
	}
	numbers, err := blob.NewDocMap(inputs)
	if err != nil {
		return nil, nil, err
	}
	merged, err := w.write(m.number, func(out io.Writer) error {
		_, err := blob.Merge(w.ctx, out, inputs, w.options.forMerge())
		return err
	})
	return merged, numbers, err
}

// install puts a merge's result in the place of its parts, with the deletions that
// they were given meanwhile. It needs mu.
func (w *writer) install(m *merge, merged *segment, numbers *blob.DocMap) {
	var dead deletions
	for i, p := range m.parts {
		for _, doc := range p.deletions() {
			if doc, wasKept := numbers.Map(i, doc); wasKept {
				dead = append(dead, doc)
			}
		}
		p.release()
	}
	w.stats.Merges++
	w.stats.Rewritten += int64(merged.Documents)

	first := slices.Index(w.parts, m.parts[0])
	w.parts = slices.Delete(w.parts, first, first+len(m.parts))
	if merged.Documents == 0 {
		merged.release()
		return
	}
	w.parts = slices.Insert(w.parts, first, newPart(merged, dead))
}
