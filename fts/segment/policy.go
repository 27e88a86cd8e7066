package segment

const (
	// fanIn is how many segments of a level are merged into one of the next.
	fanIn = 10
	// levelSpan is how much smaller than its largest a level's segments may be.
	// It is well below fanIn, so that a merge leaves its level even after deletions.
	levelSpan = 5
	// maxBacklog is the number of segments at which a writer waits for a merge.
	maxBacklog = 48
	// leastLive is the share of live documents below which a segment is rewritten.
	leastLive = 0.5
)

// size is all that the choice of a merge goes by.
type size struct {
	weight float64
	live   float64 // the share of its documents
}

func (s size) liveWeight() float64 { return s.weight * s.live }

// chooseMerge returns the segments to merge next, or an empty range. They are
// neighbours, since documents keep their order.
//
// A level runs from the end of the one before to the last segment that is about as
// large as the largest left, and takes in any small ones on the way. The last full
// level goes first, as the cheapest way to fewer segments. If none is full, a
// segment that is more than half dead is rewritten alone.
func chooseMerge(sizes []size) (first, end int) {
	for start := 0; start < len(sizes); {
		next := start + levelLength(sizes[start:])
		if next-start >= fanIn {
			first, end = start, start+fanIn
		}
		start = next
	}
	for i := 0; i < len(sizes) && first == end; i++ {
		if sizes[i].live < leastLive {
			first, end = i, i+1
		}
	}
	return first, end
}

func levelLength(sizes []size) (n int) {
	var largest float64
	for i, s := range sizes {
		largest = max(largest, s.liveWeight())
		if s.liveWeight()*levelSpan >= largest {
			n = i + 1
		}
	}
	return n
}
