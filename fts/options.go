package fts

import (
	"cmp"
	"fmt"
	"log/slog"
	"math/bits"
	"runtime"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/internal/recorded"
	"github.com/ftsblob/ftsblob/internal/pool"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/workers"
)

// DefaultPartitions is the number of hash partitions unless Options say otherwise.
const DefaultPartitions = 128

// Options configure a Builder. The zero value is a good default. Only Format and
// Pruning change the bytes of the blob.
type Options struct {
	Format  blob.Format
	Pruning blob.Pruning

	// Memory is the budget of the whole builder in bytes, from the first
	// document to the end of finish: blob.MinMemory or more, or zero for
	// blob.DefaultMemory.
	Memory int64
	// Threads is the number of cores to use; zero for all. Analyzing takes at most
	// one for each 8 MiB of Memory. With 1, and no Pool, analyzers run
	// on the caller's goroutine only.
	Threads int
	// Pool, if set, gives the memory and the cores, which it shares with other work.
	// Memory and Threads are then the most to take, and zero for all that it lends.
	Pool *blob.Pool

	// SpillThreshold is the bytes of terms and postings at which a column leaves
	// RAM. Zero leaves it to the budget, which also overrules a larger one. It also
	// bounds the sorted positions that a lane holds in RAM.
	SpillThreshold int64
	// Partitions is the number of hash partitions, a power of two; zero for
	// DefaultPartitions. Fewer are used if the budget has no buffers for them.
	Partitions int
	// MaxPartitionBytes is the size above which a partition is sorted in slabs
	// and merged. Zero leaves it to the budget, which also overrules a larger one.
	// It also bounds a slab of positions, unless one cell would make too many.
	MaxPartitionBytes int64

	// ScratchDir is the folder for what does not fit the budget. If empty, it is
	// the system's temporary folder, or /var/tmp if that one is in RAM.
	ScratchDir string
	// KeepScratch leaves scratch files behind, for debugging.
	KeepScratch bool

	// Logger, if set, is told of each spill and merge.
	Logger *slog.Logger
	// Progress, if set, is called now and then, from one goroutine at a time. It
	// must not call the builder.
	Progress func(Progress)
}

// Column describes a column of text.
type Column struct {
	Name string
	// Analyzer is nil for the default: unicode, or ascii in the infino format.
	Analyzer analysis.Analyzer
	// Positions keeps where in a cell each term occurs, which phrases need. The
	// infino format cannot.
	Positions bool
	// Stored keeps the text itself, compressed, for blob.Column.Stored to give back.
	// The infino format cannot.
	Stored bool
	// Unindexed, with Stored, keeps only the text: the column cannot be searched.
	Unindexed bool
}

// Info returns what a compact blob records of the column.
func (c Column) Info() blob.ColumnInfo {
	if c.Analyzer == nil {
		c.Analyzer = analysis.Unicode()
	}
	info := blob.ColumnInfo{Name: c.Name, Positions: c.Positions, Stored: c.Stored, Unindexed: c.Unindexed}
	return recorded.With(info, c.Analyzer)
}

// Check reports a setting that NewBuilder would refuse, as an ErrOptions.
func (o Options) Check() error {
	var err error
	switch {
	case o.Partitions < 0 || bits.OnesCount(uint(o.Partitions)) > 1:
		err = fmt.Errorf("the number of partitions must be a power of two, not %d", o.Partitions)
	case o.SpillThreshold < 0:
		err = fmt.Errorf("the spill threshold cannot be %d", o.SpillThreshold)
	case o.MaxPartitionBytes < 0:
		err = fmt.Errorf("the partition limit cannot be %d", o.MaxPartitionBytes)
	default:
		err = blob.Schema{Format: o.Format, Pruning: o.Pruning}.Check()
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return o.resources().Check()
}

var discard = slog.New(slog.DiscardHandler)

func (o Options) withDefaults() Options {
	o.Memory, o.Threads = o.pool().Bound(o.Memory, o.Threads)
	o.Memory = cmp.Or(o.Memory, blob.DefaultMemory)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.Partitions = cmp.Or(o.Partitions, DefaultPartitions)
	o.Logger = cmp.Or(o.Logger, discard)
	return o
}

func (o Options) resources() blob.Resources {
	return blob.Resources{Memory: o.Memory, Threads: o.Threads, ScratchDir: o.ScratchDir, KeepScratch: o.KeepScratch, Logger: o.Logger, Pool: o.Pool}
}

func (o Options) pool() *pool.Pool { return (*pool.Pool)(o.Pool) }

// workers is nil, and so no limit, without a pool.
func (o Options) workers() *workers.Limit { return o.pool().Workers() }

func (o Options) scratchFolder() scratch.Folder {
	return scratch.Folder{Path: o.ScratchDir, Keep: o.KeepScratch, Logger: o.Logger}
}

func (o Options) defaultAnalyzer() analysis.Analyzer {
	if o.Format == blob.Infino {
		return analysis.ASCII()
	}
	return analysis.Unicode()
}
