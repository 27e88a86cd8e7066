package segment

import (
	"cmp"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
)

// Options configure a Writer. The zero value is a good default.
type Options struct {
	// Resources are shared by building, merging and the segments in memory. With
	// less than 64 MiB, building and merging take turns. The Logger is told of
	// each commit and merge, and warned of a merge that fails.
	blob.Resources
	// MustExist refuses to start a new folder.
	MustExist bool
}

// budget shares out the memory.
type budget struct {
	builder, merge int64
	// takeTurns is set if the builder and a merge do not fit side by side.
	takeTurns bool
	// These three are each a sixteenth.
	pendingIDs, inMemory, filters int64
}

func (o Options) budget() budget {
	total := cmp.Or(o.Memory, blob.DefaultMemory)
	b := budget{pendingIDs: total / 16, inMemory: total / 16, filters: total / 16}
	rest := max(total-b.pendingIDs-b.inMemory-b.filters, blob.MinMemory)
	if b.takeTurns = total < 4*blob.MinMemory; b.takeTurns {
		b.builder, b.merge = rest, rest
		return b
	}
	b.merge = max(rest/4, blob.MinMemory)
	b.builder = rest - b.merge
	return b
}

func (o Options) forBuilder() fts.Options {
	return fts.Options{Memory: o.budget().builder, Threads: o.Threads, ScratchDir: o.ScratchDir, KeepScratch: o.KeepScratch, Logger: o.Logger}
}

func (o Options) forMerge() blob.MergeOptions {
	o.Memory = o.budget().merge
	return blob.MergeOptions{Resources: o.Resources}
}
