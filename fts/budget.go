package fts

import "math"

// budget shares out the memory.
type budget struct {
	lanes int
	lane  int // for each
	// All lanes' memory serves to read runs, once they are sealed.
	runs      int64
	batchText int // for each of lanes + spareBatches; their cells take a third more
	ids       int
	writer    int64
}

const (
	// A smaller lane would seal runs too often to gain from its core.
	minBytesPerLane = 32 << 20
	// Each lane may hold a scratch file open.
	maxLanes = 16
	// A lane's offsets have 32 bits, and its sums must fit an int.
	maxLaneBytes = min(3<<30, math.MaxInt/4)

	spareBatches  = 2
	maxBatchBytes = 4 << 20
)

func (o Options) budget() budget {
	lanes := min(int64(o.Threads), maxLanes, max(o.Memory/minBytesPerLane, 1))
	forLanes := o.Memory / 4 * 3
	return budget{
		lanes:     int(lanes),
		lane:      int(min(forLanes/lanes, maxLaneBytes)),
		runs:      forLanes,
		batchText: int(min(o.Memory/16/(lanes+spareBatches), maxBatchBytes)) / 4 * 3,
		ids:       int(min(o.Memory/32, 64<<20)),
		writer:    o.Memory / 8,
	}
}
