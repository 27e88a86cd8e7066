package blob

import (
	"cmp"
	"fmt"
	"log/slog"
	"runtime"

	"github.com/ftsblob/ftsblob/internal/pool"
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
	// Pool, if set, is shared with other work.
	Pool *Pool
}

// Pool is what builders, merges and segment writers share.
type Pool pool.Pool

// Check reports a setting that cannot work, as an ErrOptions.
func (r Resources) Check() error {
	if r.Memory != 0 && r.Memory < MinMemory {
		return fmt.Errorf("%w: a memory budget of %d bytes is too small: the minimum is %d MiB", ErrOptions, r.Memory, MinMemory>>20)
	}
	if r.Threads < 0 {
		return fmt.Errorf("%w: the number of threads cannot be %d", ErrOptions, r.Threads)
	}
	if err := r.scratchFolder().Check(); err != nil {
		return fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return nil
}

func (r Resources) withDefaults() Resources {
	r.Memory = cmp.Or(r.Memory, DefaultMemory)
	r.Threads = cmp.Or(r.Threads, runtime.GOMAXPROCS(0))
	r.Logger = cmp.Or(r.Logger, slog.New(slog.DiscardHandler))
	return r
}

func (r Resources) scratchFolder() scratch.Folder {
	return scratch.Folder{Path: r.ScratchDir, Keep: r.KeepScratch, Logger: r.Logger}
}

// workers is nil, and so no limit, without a pool.
func (r Resources) workers() *workers.Limit { return (*pool.Pool)(r.Pool).Workers() }
