package engine

import (
	"context"
	"sync"

	"github.com/ftsblob/ftsblob/blob"
)

// Run is the work of one query on one blob. It is for one goroutine.
type Run struct {
	ctx       context.Context //nolint:containedctx // a run lasts for one call
	documents uint32
	err       error // the first failure
	unit      float64
	expanded  int // the terms that limited sets have matched
	lent      []lentCursor
	memory
}

type lentCursor struct {
	*blob.Cursor
	column *Column
}

// memory is what one run leaves to the next.
type memory struct {
	batches     spares[batch]
	findings    spares[findings]
	tallies     spares[tally]
	lists       Slab[list]
	members     Slab[member]
	booleans    Slab[boolean]
	pointers    Slab[*member]
	phrases     Slab[phrase]
	slots       Slab[phraseSlot]
	sourceLists Slab[*source]
	jury        jury
	best        []scoredDoc
	hits        []Hit
	// sources are in use.
	sources      []*source
	spareSources spares[source]
	// For one list at a time.
	docs, freqs, lengths []uint32
	marks                [2][markWords]uint64 // all zero between uses
}

var runs = sync.Pool{New: func() any { return new(Run) }}

// Start returns a run over a blob of so many documents, which must be closed.
func Start(ctx context.Context, documents uint32) *Run {
	r := runs.Get().(*Run)
	r.ctx = ctx
	r.documents = documents
	return r
}

// Close hands the run's memory on.
func (r *Run) Close() {
	_ = r.endPass() // whoever gave an answer has reported it
	r.ctx = nil
	r.err = nil
	r.expanded = 0
	runs.Put(r)
}

// endPass drops all matchers, and returns the first failure of the run or of a cursor.
func (r *Run) endPass() error {
	for _, lent := range r.lent {
		r.fail(lent.Err())
		lent.column.cursors.Put(lent.Cursor)
	}
	clear(r.lent)
	r.lent = r.lent[:0]
	for _, s := range r.sources {
		s.reset()
		r.spareSources.put(s)
	}
	r.sources = r.sources[:0]
	r.lists.Reset()
	r.members.Reset()
	r.booleans.Reset()
	r.pointers.Reset()
	r.phrases.Reset()
	r.slots.Reset()
	r.sourceLists.Reset()
	return r.err
}

// cursor is valid until the pass ends.
func (r *Run) cursor(t *Term) *blob.Cursor {
	cursor := t.Column.cursor(t.entry)
	r.lent = append(r.lent, lentCursor{cursor, t.Column})
	return cursor
}

func (r *Run) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// hasStopped reports whether the run has failed or was cancelled.
func (r *Run) hasStopped() bool {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	return r.err != nil
}

// spares lends out values whose memory is worth using again.
type spares[T any] []*T

func (s *spares[T]) take() *T {
	if len(*s) == 0 {
		return new(T)
	}
	last := (*s)[len(*s)-1]
	*s = (*s)[:len(*s)-1]
	return last
}

func (s *spares[T]) put(value *T) { *s = append(*s, value) }

// Slab hands out zero values without allocating, until a query needs more than any before.
type Slab[T any] struct{ chunk []T }

// Make returns a slice with no values, and room for n.
func (s *Slab[T]) Make(n int) []T {
	used := len(s.chunk)
	if used+n > cap(s.chunk) {
		const mostKept = 256
		s.chunk = make([]T, 0, max(n, min(2*cap(s.chunk), mostKept)))
		used = 0
	}
	s.chunk = s.chunk[:used+n]
	return s.chunk[used : used : used+n]
}

// New returns a zero value.
func (s *Slab[T]) New() *T { return &s.Make(1)[:1][0] }

// Reset takes back all that was handed out.
func (s *Slab[T]) Reset() {
	clear(s.chunk)
	s.chunk = s.chunk[:0]
}
