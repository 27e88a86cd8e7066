package fts

import (
	"math"

	"github.com/ftsblob/ftsblob/internal/scratch"
)

// budget shares out the memory.
type budget struct {
	lanes int
	lane  int // for each
	// earlyText is the text that earlyLanes take alone.
	earlyText int64
	// All lanes' memory serves to read runs, once they are sealed.
	runs      int64
	batchText int // for each of lanes + spareBatches; their cells take a third more
	ids       int
	stored    int
	writer    int64
}

const (
	// A smaller lane would seal runs too often to gain from its core.
	minBytesPerLane = 8 << 20
	// A lane holds up to two scratch files open. There is one lane for so many
	// files that the process may open, or else alwaysLanes.
	filesPerLane = 16
	alwaysLanes  = 16
	// Each lane learns the common terms anew, which a small build is spared.
	earlyLanes     = 2
	earlyTextBytes = 1 << 20
	// A lane's offsets have 32 bits, and its sums must fit an int.
	maxLaneBytes = min(3<<30, math.MaxInt/4)

	spareBatches   = 2
	maxBatchBytes  = 4 << 20
	maxIDListBytes = 64 << 20
	maxStoredBytes = 256 << 20

	// The lanes take three quarters of the memory. These each take one part in so many.
	writerShare  = 8
	batchesShare = 16
	idsShare     = 32
	storedShare  = 32
)

func (o Options) budget() budget {
	lanes := min(int64(o.Threads), max(o.Memory/minBytesPerLane, 1))
	if lanes > alwaysLanes {
		lanes = min(lanes, max(scratch.MaxOpenFiles()/filesPerLane, alwaysLanes))
	}
	forLanes := o.Memory / 4 * 3
	batchBytes := int(min(o.Memory/batchesShare/(lanes+spareBatches), maxBatchBytes))
	b := budget{
		lanes:     int(lanes),
		lane:      int(min(forLanes/lanes, maxLaneBytes)),
		earlyText: earlyTextBytes,
		runs:      forLanes,
		batchText: batchBytes / 4 * 3,
		ids:       int(min(o.Memory/idsShare, maxIDListBytes)),
		stored:    int(min(o.Memory/storedShare, maxStoredBytes)),
		writer:    o.Memory / writerShare,
	}
	if o.Pool != nil {
		return b.pooled()
	}
	return b
}
