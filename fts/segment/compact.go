package segment

import (
	"errors"
	"runtime"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// Compaction says what Compact has done.
type Compaction struct {
	// Purged counts the dead documents that are stored no more.
	Purged int64
	// Filters counts those that were lost or damaged, and have been made again.
	Filters int
}

// Compact rewrites each segment that has a deleted or replaced document, without it,
// and makes lost or damaged filters again. It returns when no merge is due any more.
// The Commit after it removes the old segments, and with them the dead documents' terms,
// ids and stored text. Live documents keep their order and their numbers.
//
// If a segment cannot be rewritten, the error is an ErrMerge, and the writer can go on.
func (w *Writer) Compact() (Compaction, error) {
	defer runtime.KeepAlive(w)
	if err := w.usable(); err != nil {
		return Compaction{}, err
	}
	stored := w.storedDocuments()
	w.setPurging(true)
	err := w.WaitForMerges()
	w.setPurging(false)
	if err != nil {
		return Compaction{}, err
	}
	done := Compaction{Purged: stored - w.storedDocuments()}
	for _, p := range w.parts { // which stay as they are, since no merge runs
		mended, err := w.mendFilter(p)
		if err != nil {
			return done, err
		}
		if mended {
			done.Filters++
		}
	}
	return done, nil
}

func (w *writer) setPurging(purging bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.purging = purging
}

// choosePurge returns the first part that has a dead document, or an empty range. It needs mu.
func (w *writer) choosePurge() (first, end int) {
	first = slices.IndexFunc(w.parts, func(p *part) bool { return p.liveDocuments() < p.Documents })
	if first < 0 {
		return 0, 0
	}
	return first, first + 1
}

// mendFilter needs no commit, since a blob has only one right filter.
func (w *writer) mendFilter(p *part) (mended bool, err error) {
	if err := p.verifyFilter(w.ctx); !errors.Is(err, blob.ErrCorrupt) {
		return false, err
	}
	if p.Filter != shapeFor(p.reader) {
		return false, damaged("the manifest gives %s a filter of another size than it needs", p.name)
	}
	if err := w.store.writeFilter(w.ctx, p.segment, w.budget.merge/newFilterShare); err != nil {
		return false, p.blame(err)
	}
	// Snapshots share the old segment, so it cannot be given the new filter.
	s, err := w.store.open(p.identity, w.columns)
	if err != nil {
		return false, err
	}
	p.release()
	p.segment = s
	return true, nil
}
