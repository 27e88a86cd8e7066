package fts

import (
	"math"

	"github.com/ftsblob/ftsblob/internal/run"
)

// In a pool, a lane's share starts small, and grows by borrowing up to the size that it
// would have outside one. Each lane has a loan for that, and the builder one for the rest.

const (
	leastShareBytes = 1 << 20
	// With less, a lane's log of positions would be full after a MiB of text.
	positionsShareBytes = 4 << 20

	pooledBatchBytes = minBatchBytes / 3 * 4
	// besideShareBytes is a lane's batch, its cache of hot terms and its tokenizers.
	besideShareBytes = pooledBatchBytes + slotBytes*maxHotSlots + 64<<10
	leastLaneBytes   = leastShareBytes + besideShareBytes

	// The ids have so much, and so has the stored text.
	pooledListBytes = 512 << 10
	// One more lane may start with each so much text.
	pooledLaneText = 2 << 20

	leastWriterBytes = 2 << 20
	// Runs are written so that they can be read in little memory.
	pooledRunsBytes = 48 << 20
	bytesPerRun     = 192 << 10
)

// pooled shrinks what could not be given back to a pool that recalls it.
func (b budget) pooled() budget {
	b.batchText = minBatchBytes
	b.ids = pooledListBytes
	b.stored = pooledListBytes
	b.runs = min(b.runs, pooledRunsBytes)
	return b
}

// take charges the pool, if any, with memory that the builder cannot work without.
func (b *build) take(bytes int) { b.charge.Take(b.ctx, int64(bytes), int64(bytes)) }

// startPooled starts the first lane, and later one more if the pool has room for it to
// grow. It returns the next nextStart.
func (ls *lanes) startPooled(soFar int64) int64 {
	if ls.queue == nil {
		ls.take(spareBatches * pooledBatchBytes)
		ls.start(ls.first())
	} else if l := ls.stoppedLane(); l != nil && l.lease.Borrow(minBytesPerLane) {
		l.lease.Return(minBytesPerLane - leastLaneBytes - run.FeedBytes) // it keeps that for the finish
		l.leased.Store(true)
		ls.start(l)
	}
	if ls.budget.lanes == 1 {
		return math.MaxInt64
	}
	return soFar + pooledLaneText
}

// leaseFirst gives the first lane its least share.
func (l *lane) leaseFirst() {
	l.lease.Take(l.ctx, leastLaneBytes, leastLaneBytes)
	l.leased.Store(true)
}

// stoppedLane returns nil if all lanes run.
func (ls *lanes) stoppedLane() *lane {
	for _, l := range ls.all {
		if !l.leased.Load() {
			return l
		}
	}
	if len(ls.all) == ls.budget.lanes {
		return nil
	}
	ls.all = append(ls.all, newLane(ls.build))
	return ls.all[len(ls.all)-1]
}

// enlarge tries to add at least so many bytes to the lane's share.
func (l *lane) enlarge(bytes int) bool {
	bytes = min(max(bytes, l.share/8), l.budget.lane-l.share)
	if bytes <= 0 || !l.lease.Borrow(int64(bytes)) {
		return false
	}
	l.share += bytes
	return true
}

// offer lets the pool recall the lane's memory. The first keeps enough to go on.
func (l *lane) offer(isFirst bool) (recalled <-chan struct{}) {
	if isFirst {
		return l.lease.Offer(leastLaneBytes)
	}
	return l.lease.Offer(0)
}

// giveBack seals a lane that was recalled, and shrinks its share.
func (ls *lanes) giveBack(l *lane) {
	ls.withWorker(l, (*lane).flushShort)
	ls.withWorker(l, func(l *lane) error { return l.seal("the pool recalled the memory") })
	l.freeHoldings() // which are left only if the build has failed
	l.lease.Return(int64(l.share - leastShareBytes))
	l.share = leastShareBytes
}

// retire gives back the rest of a lane's memory, and lets it be started again.
func (ls *lanes) retire(l *lane) {
	<-ls.spare
	l.vocabulary.hot = nil
	l.lease.Close()
	l.lease.Withdraw()
	l.leased.Store(false)
}

// cores counts the lanes, but not those that a pool has refused or recalled.
func (ls *lanes) cores() (n int) {
	for _, l := range ls.all {
		if l.lease == nil || l.leased.Load() {
			n++
		}
	}
	return n
}

// budgetFinish fits the finish to what the pool has, and to what a build of this size needs.
func (b *Builder) budgetFinish() {
	if b.options.Pool == nil {
		return
	}
	b.lanes.drain()
	b.budget.writer = max(min(b.budget.writer, b.textBytes/2), leastWriterBytes)
	if len(b.lanes.all) > 1 {
		b.take(run.FeedBytes) // for the first lane
	}
	if b.runs.Len() == 0 {
		return
	}
	var shares int64
	for _, l := range b.lanes.all {
		if l.leased.Load() {
			shares += int64(l.share)
		}
	}
	wanted := min(int64(b.runs.Len()+len(b.lanes.all))*bytesPerRun, b.options.Memory/4*3)
	b.budget.runs = shares + b.charge.Take(b.ctx, 0, max(wanted-shares, 0))
	b.runs.SetMemory(b.budget.runs)
}
