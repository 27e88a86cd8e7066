package fts

// Shrink gives a new builder a budget far below the minimum, so that small inputs
// take the paths of large ones.
func (b *Builder) Shrink(lanes, laneBytes int) {
	b.budget = budget{lanes: lanes, lane: laneBytes, runs: 1, batchText: 16 << 10, ids: 1, stored: laneBytes, writer: int64(laneBytes)}
	b.start(b.ctx)
}
