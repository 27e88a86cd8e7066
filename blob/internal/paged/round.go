package paged

import (
	"cmp"
	"errors"
	"slices"
)

// A search of a far blob goes in rounds. It first says what it wants, and all of that is then
// fetched side by side. Only a view that one goroutine has to itself can do so.

// errMissing is a read that did not wait, and whose bytes are now wanted.
var errMissing = errors.New("the bytes have not been fetched")

// round is what a visit is going to fetch next.
type round struct {
	wanted      []Span // whole pages
	wantedBytes int64
	// isProbing makes a miss an errMissing.
	isProbing bool
}

const (
	// maxRounds is more than any lookup takes, unless the cache is too small for it.
	maxRounds = 6
	// maxFlightBytes cuts a long read into several, since each has its own bandwidth.
	maxFlightBytes = 4 * RoundBytes
)

// Want adds a span of the section to the next round, as far as the cache has room.
func (s *Section) Want(span Span) {
	if end := min(span.End, s.Size()); span.Start >= 0 && span.Start < end {
		s.file.far.want(Span{s.FileOffset(span.Start), s.FileOffset(end-1) + 1})
	}
}

// WantAll is Want for the whole section.
func (s *Section) WantAll() { s.Want(Span{0, s.Size()}) }

// IsWanting reports whether the next round has anything to fetch.
func (f *File) IsWanting() bool { return len(f.far.wanted) > 0 }

// RoomForGuesses is the most that a far file should fetch of what may not be needed. It shrinks
// as more blobs share the cache, since few segments of a large folder have a hit.
func (f *File) RoomForGuesses() int64 {
	const partsOfBlob, partsOfCache = 50, 8
	cache := f.far.cache
	return min(f.size/partsOfBlob, 2*RoundBytes, cache.capacity/partsOfCache/max(cache.open.Load(), 1))
}

// room is the most that a round fetches. More would push its own blocks out of the cache.
func (v *visit) room() int64 { return v.cache.capacity / 2 }

func (v *visit) want(span Span) {
	for page := roundDown(span.Start, PageBytes); page < span.End && v.wantedBytes < v.room(); page += PageBytes {
		last := len(v.wanted) - 1
		switch {
		case last >= 0 && v.wanted[last].Start <= page && page < v.wanted[last].End, v.keeps(page):
			continue
		case last >= 0 && v.wanted[last].End == page:
			v.wanted[last].End += PageBytes
		default:
			v.wanted = append(v.wanted, Span{page, page + PageBytes})
		}
		v.wantedBytes += PageBytes
	}
}

func (v *visit) keeps(page int64) bool {
	return v.cache.keep(v.block(page, PageBytes)) || v.cache.keep(v.block(roundDown(page, v.chunkBytes), v.chunkBytes))
}

// Gather has try do each of some tasks, which read through f. A task is broken off where it would
// have to wait, and tried again once the misses of all have been fetched together. So the
// tasks take as many round trips as the longest of them. Before each, it calls beforeFetch.
func (f *File) Gather(tasks int, try func(task int) error, beforeFetch func()) error {
	v := f.far
	defer func() { v.isProbing = false }()
	pending := make([]int, tasks)
	for i := range pending {
		pending[i] = i
	}
	for rounds := 0; len(pending) > 0; rounds++ {
		v.isProbing = rounds < maxRounds
		missed := pending[:0]
		for _, task := range pending {
			if err := cmp.Or(v.ctx.Err(), try(task)); errors.Is(err, errMissing) {
				missed = append(missed, task)
			} else if err != nil {
				return err
			}
		}
		pending = missed
		if f.IsWanting() {
			beforeFetch()
		}
		if err := f.FetchWanted(); err != nil {
			return err
		}
	}
	return nil
}

// FetchWanted takes one round trip, or none if nothing is wanted.
func (f *File) FetchWanted() error {
	v := f.far
	if !f.IsWanting() {
		return nil
	}
	spare := v.room() - v.wantedBytes
	wanted := joinNear(v.wanted, 0)
	v.wanted, v.wantedBytes = nil, 0
	if err := cmp.Or(f.CheckOpen(), v.ctx.Err()); err != nil {
		return err
	}
	return v.await(v.ctx, v.boardAll(wanted, spare)...)
}

// boardAll joins the flights that bring some of the wanted pages, and starts those for the rest.
func (v *visit) boardAll(wanted []Span, spare int64) (flights []*flight) {
	v.mu.Lock()
	defer v.mu.Unlock()
	var lacking []Span
	for _, span := range wanted {
		for page := span.Start; page < span.End; page += PageBytes {
			if f := v.flightOver(page); f != nil {
				flights = append(flights, f)
				page = roundUp(f.End, PageBytes) - PageBytes
			} else if !v.keeps(page) {
				lacking = append(lacking, Span{page, page + PageBytes})
			}
		}
	}
	for _, span := range v.mergeReads(joinNear(lacking, 0), spare) {
		for start := span.Start; start < span.End; start += maxFlightBytes {
			flights = append(flights, v.launch(v.ctx, Span{start, min(start+maxFlightBytes, span.End)}, PageBytes))
		}
	}
	for _, f := range flights {
		f.waiters++
	}
	return flights
}

// mergeReads reads across small gaps to save requests. It goes across larger ones while there are
// more reads than can be in flight at once. The gaps may add up to spare.
func (v *visit) mergeReads(reads []Span, spare int64) []Span {
	const (
		partsOfBlob = 2048
		maxSmallGap = 64 << 10
	)
	small := min(v.size/partsOfBlob, maxSmallGap)
	most := totalSize(reads) + spare
	for gap := int64(PageBytes); gap <= small || len(reads) > maxBlobReads && gap <= RoundBytes; gap *= 2 {
		fewer := joinNear(slices.Clone(reads), gap)
		if totalSize(fewer) > most {
			break
		}
		reads = fewer
	}
	return reads
}

// joinNear sorts spans in place, and joins those that are at most gap apart.
func joinNear(spans []Span, gap int64) []Span {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
	joined := spans[:0]
	for _, span := range spans {
		if last := len(joined) - 1; last >= 0 && span.Start-joined[last].End <= gap {
			joined[last].End = max(joined[last].End, span.End)
		} else {
			joined = append(joined, span)
		}
	}
	return joined
}

func totalSize(spans []Span) (size int64) {
	for _, span := range spans {
		size += span.Size()
	}
	return size
}
