package segment

import (
	"cmp"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/pool"
)

// Options configure a Writer. The zero value is a good default.
type Options struct {
	// Resources are shared by building, merging and the segments in memory. With
	// less than 64 MiB, building and merging take turns. The Logger is told of
	// each commit and merge, and warned of a merge that fails. If it panics in a
	// merge, that merge fails. With a Pool, each of the three borrows from it.
	blob.Resources
	// MustExist refuses to start a new folder.
	MustExist bool
}

// budget shares out the memory.
type budget struct {
	builder, merge int64
	// takeTurns is set if the builder and a merge do not fit side by side.
	takeTurns bool
	// These three are each a small share. In a pool they start smaller, and
	// pendingIDs and filters may grow to one.
	pendingIDs, inMemory, filters int64
	small                         int64
}

// Each of these divides an amount of memory.
const (
	smallShare      = 16 // of the total
	mergeShare      = 4  // of what the small shares leave; the builder has the rest
	newFilterShare  = 4  // of the merge's, for a filter that is being written
	oneSegmentShare = 8  // of inMemory, for the text of one segment that stays there
)

// leastSideBySide is the total below which the builder and a merge take turns.
const leastSideBySide = mergeShare * blob.MinMemory

func (o Options) budget() budget {
	total, _ := o.pool().Bound(o.Memory, o.Threads)
	total = cmp.Or(total, blob.DefaultMemory)
	small := total / smallShare
	b := budget{small: small, pendingIDs: small, inMemory: small, filters: small}
	rest := max(total-b.pendingIDs-b.inMemory-b.filters, blob.MinMemory)
	if o.Pool != nil {
		b.pendingIDs, b.inMemory, b.filters = pooledBytes, pooledBytes, pooledBytes
	}
	b.takeTurns = total < leastSideBySide
	if b.takeTurns {
		b.builder = rest
		b.merge = rest
		return b
	}
	b.merge = max(rest/mergeShare, blob.MinMemory)
	b.builder = rest - b.merge
	return b
}

func (o Options) forBuilder() fts.Options {
	return fts.Options{Memory: o.budget().builder, Threads: o.Threads, ScratchDir: o.ScratchDir, KeepScratch: o.KeepScratch, Logger: o.Logger, Pool: o.Pool}
}

func (o Options) forMerge() blob.MergeOptions {
	o.Memory = o.budget().merge
	return blob.MergeOptions{Resources: o.Resources}
}

func (o Options) pool() *pool.Pool { return (*pool.Pool)(o.Pool) }
