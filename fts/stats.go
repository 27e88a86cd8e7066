package fts

import (
	"sync"
	"time"

	"github.com/ftsblob/ftsblob/blob"
)

// Stats describe a finished build.
type Stats struct {
	Documents uint32
	// Bytes is the size of the blob.
	Bytes int64
	// Terms, Postings and Tokens are sums over the columns.
	Terms, Postings, Tokens int64
	// Columns is in order of registration.
	Columns []ColumnStats

	// SpilledBytes is the size of all triples that were handed to partitions.
	SpilledBytes int64
	// MergedPartitions counts those that were too big to sort at once.
	MergedPartitions int
	// Runs counts the times that the vocabulary was sealed and started afresh.
	Runs int

	// CutTokens counts the tokens cut to analysis.MaxTokenBytes.
	CutTokens int64
	// DroppedWords counts the words that the ascii analyzer left out, wholly or
	// in part, for being outside ASCII.
	DroppedWords int64
	// CappedTokens and CappedDistinctTokens count the tokens that
	// Pruning.MaxTokens and MaxDistinctTokens left out, and DroppedTerms the
	// terms that MaxDocShare did.
	CappedTokens, CappedDistinctTokens, DroppedTerms int64

	// Times is the wall time of each phase.
	Times PhaseTimes
}

// ColumnStats describe a column of a finished build.
type ColumnStats struct {
	Name string
	blob.ColumnStats
	// Spilled is set if the column left RAM for the partitions.
	Spilled bool
}

// PhaseTimes has the wall time of each Phase. Add starts with the builder, so it
// includes the caller's own time.
type PhaseTimes struct {
	Add, Sort, Merge, Write, Sync time.Duration
}

// Phase is a step of a build. All but PhaseAdd are part of finishing.
type Phase string

// The phases, in order.
const (
	// PhaseAdd counts bytes of text, of an unknown total.
	PhaseAdd Phase = "add"
	// PhaseSort ranks terms and sorts postings. It counts spilled bytes.
	PhaseSort Phase = "sort"
	// PhaseMerge joins runs until all can be read at once. It counts the runs
	// that were too many.
	PhaseMerge Phase = "merge"
	// PhaseWrite counts postings.
	PhaseWrite Phase = "write"
	// PhaseSync makes the file of FinishFile durable. It has no count.
	PhaseSync Phase = "sync"
)

// Progress says how far a build is. Total is zero where it is not known.
type Progress struct {
	Phase       Phase
	Done, Total int64
}

// reporter calls Options.Progress for several goroutines.
type reporter struct {
	callback func(Progress)
	mu       sync.Mutex
	now      Progress
}

func (r *reporter) start(phase Phase, total int64) {
	r.update(func(p *Progress) { *p = Progress{Phase: phase, Total: total} })
}

func (r *reporter) set(done int64) { r.update(func(p *Progress) { p.Done = done }) }

// advance counts only while the build is in the given phase.
func (r *reporter) advance(phase Phase, n int64) {
	r.update(func(p *Progress) {
		if p.Phase == phase {
			p.Done += n
		}
	})
}

func (r *reporter) update(change func(*Progress)) {
	if r.callback == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.now)
	r.callback(r.now)
}
