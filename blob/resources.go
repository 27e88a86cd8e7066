package blob

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"

	"github.com/ftsblob/ftsblob/internal/pool"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/workers"
)

// Memory budgets.
const (
	DefaultMemory = 256 << 20
	MinMemory     = 16 << 20
)

// Resources bound a Write or a Merge. They never change the bytes of the blob.
type Resources struct {
	// Memory is the budget in bytes; zero for DefaultMemory.
	Memory int64
	// Threads is the number of cores to use; zero for all.
	Threads int
	// ScratchDir is the folder for what does not fit the budget. If empty, it is
	// the system's temporary folder, or /var/tmp if that one is in RAM.
	ScratchDir string
	// KeepScratch leaves scratch files behind, for debugging.
	KeepScratch bool
	// Logger, if set, is told of each step that goes through scratch.
	Logger *slog.Logger
	// Pool, if set, gives the memory and the cores, which it shares with other work.
	// Memory and Threads are then the most to take, and zero for all that it lends.
	Pool *Pool
}

// Pool is one memory budget and one set of workers for any number of builders, merges
// and segment writers. It is safe for concurrent use, holds nothing itself, and needs no
// closing. It never changes the bytes of a blob.
//
// A member takes the few MiB that it cannot work without, and borrows more as it grows,
// until the pool is three quarters full. When it is refused, it goes through scratch.
// Builders that are idle, or hold far more than others, are made to do so too. A member
// that blocks delays the others by seconds at most, and keeps its memory.
//
// Those first few MiB are never refused, so very many members can overdraw a pool.
// docs/memory.md has the figures.
type Pool pool.Pool

// NewPool returns a pool of so many bytes and cores. They are as in Resources: zero for
// DefaultMemory and for all cores, and an ErrOptions if they cannot work.
func NewPool(memory int64, threads int) (*Pool, error) {
	r := Resources{Memory: memory, Threads: threads}
	if err := r.checkLimits(); err != nil {
		return nil, err
	}
	r = r.withDefaults()
	return (*Pool)(pool.New(r.Memory, r.Threads)), nil
}

// Held returns the bytes that the members are charged with now, and the most that they
// ever were.
func (p *Pool) Held() (now, peak int64) { return (*pool.Pool)(p).Held() }

// Check reports a setting that cannot work, as an ErrOptions.
func (r Resources) Check() error {
	if err := cmp.Or(r.checkLimits(), r.checkPool()); err != nil {
		return err
	}
	if err := r.scratchFolder().Check(); err != nil {
		return fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return nil
}

func (r Resources) checkPool() error {
	if r.Pool != nil && r.workers() == nil {
		return fmt.Errorf("%w: a Pool must come from NewPool", ErrOptions)
	}
	return nil
}

func (r Resources) checkLimits() error {
	if r.Memory != 0 && r.Memory < MinMemory {
		return fmt.Errorf("%w: a memory budget of %d bytes is too small: the minimum is %d MiB", ErrOptions, r.Memory, MinMemory>>20)
	}
	if r.Threads < 0 {
		return fmt.Errorf("%w: the number of threads cannot be %d", ErrOptions, r.Threads)
	}
	return nil
}

func (r Resources) withDefaults() Resources {
	r.Memory, r.Threads = r.pool().Bound(r.Memory, r.Threads)
	r.Memory = cmp.Or(r.Memory, DefaultMemory)
	r.Threads = cmp.Or(r.Threads, runtime.GOMAXPROCS(0))
	r.Logger = cmp.Or(r.Logger, slog.New(slog.DiscardHandler))
	return r
}

func (r Resources) scratchFolder() scratch.Folder {
	return scratch.Folder{Path: r.ScratchDir, Keep: r.KeepScratch, Logger: r.Logger}
}

// workers is nil, and so no limit, without a pool.
func (r Resources) workers() *workers.Limit { return r.pool().Workers() }

func (r Resources) pool() *pool.Pool { return (*pool.Pool)(r.Pool) }

// leastWriteBytes is what Write cannot work without.
const leastWriteBytes = 2 << 20

// borrowToWrite lowers the memory of a Write to what its pool, if any, gives it.
func (r *Resources) borrowToWrite(ctx context.Context) *pool.Loan {
	if r.Pool == nil {
		return nil
	}
	const writerShare = 8 // more would be of little use, and cannot be recalled
	lendable, _ := r.pool().Bound(0, 0)
	loan := r.pool().NewLoan()
	r.Memory = loan.Take(ctx, leastWriteBytes, min(r.Memory, lendable/writerShare))
	return loan
}

// borrow lowers the memory of a merge to what it can use, and its pool, if any, gives it.
func (m *merger) borrow() *pool.Loan {
	if m.Pool == nil {
		return nil
	}
	const (
		leastQuarter = 1 << 20
		// Unless the inputs or their documents are many, more gains little.
		ampleQuarter = 8 << 20
	)
	var bytes, docs int64
	for _, in := range m.inputs {
		bytes += in.Reader.Size()
		docs += int64(in.Reader.Documents())
	}
	// Half a quarter is for reading ahead.
	ample := max(ampleQuarter, 2*int64(min(m.Threads, len(m.inputs)))*run.FeedBytes)
	quarter := max(min(bytes, ample), int64(len(m.inputs))*bytesPerInput, docs*docTableBytes)
	loan := m.pool().NewLoan()
	const eighths = 7 // Write borrows its own
	m.Memory = loan.Take(m.ctx, leastQuarter/2*eighths, min(quarter, m.Memory/4)/2*eighths) / eighths * 8
	return loan
}
