package passage

import (
	"context"
	"iter"
	"slices"
	"sort"
)

// chooser picks the windows of a text that have the best matches.
type chooser struct {
	count, size int
	// weights are by clause. They are whole numbers, so that equal windows have equal sums.
	weights  []int64
	inWindow []int // matches, by clause
	counting []match
}

// window is matches that are near enough to be shown together.
type window struct {
	matches []match
	weight  int64 // of its distinct clauses
}

func spanOf(matches []match) Span {
	s := matches[0].Span
	for _, m := range matches {
		s.End = max(s.End, m.End)
	}
	return s
}

func (w window) beats(other window) bool {
	return w.weight > other.weight || w.weight == other.weight && len(w.matches) > len(other.matches)
}

// region is a stretch of a value that no choice has taken any of.
type region struct {
	value int
	Span
	matches []match // those inside that count
	best    window
}

// choice is a stretch of a value.
type choice struct {
	value int
	Span
}

func (c *chooser) init(q *Query) {
	const steps = 1 << 30
	c.inWindow = make([]int, len(q.weights))
	most := 0.0
	for _, weight := range q.weights {
		most = max(most, weight)
	}
	for _, weight := range q.weights {
		share := 1.0
		if weight < most {
			share = weight / most
		}
		c.weights = append(c.weights, 1+int64(share*steps))
	}
}

// choose takes sorted matches, and returns up to count stretches, best first. Each is
// what widen makes of a region's best window.
func (c *chooser) choose(ctx context.Context, values [][]byte, matches []match, count, width int, widen func(region) Span) (chosen []choice) {
	var regions []region
	add := func(value int, s Span, candidates []match) {
		if inside := within(s, candidates); len(inside) > 0 {
			regions = append(regions, region{value, s, inside, c.bestWindow(inside, width)})
		}
	}
	c.counting = slices.DeleteFunc(append(c.counting[:0], matches...), func(m match) bool { return !m.counts })
	for value, own := range byValue(c.counting) {
		add(value, Span{0, len(values[value])}, own)
	}
	for len(chosen) < count && len(regions) > 0 && ctx.Err() == nil {
		best := bestRegion(regions)
		r := regions[best]
		regions = slices.Delete(regions, best, best+1)
		taken := widen(r)
		chosen = append(chosen, choice{r.value, taken})
		add(r.value, Span{r.Start, taken.Start}, r.matches)
		add(r.value, Span{taken.End, r.End}, r.matches)
	}
	return chosen
}

// within returns the sorted matches from the start of s, up to one that ends after it.
func within(s Span, matches []match) []match {
	matches = matches[sort.Search(len(matches), func(i int) bool { return matches[i].Start >= s.Start }):]
	for i := range matches {
		if matches[i].End > s.End {
			return matches[:i]
		}
	}
	return matches
}

// bestRegion takes the earliest of equals.
func bestRegion(regions []region) (best int) {
	for i, r := range regions {
		other := &regions[best]
		isEarlier := r.value < other.value || r.value == other.value && r.Start < other.Start
		if r.best.beats(other.best) || isEarlier && !other.best.beats(r.best) {
			best = i
		}
	}
	return best
}

// bestWindow slides a window over the matches. It holds one, even if that is wider.
func (c *chooser) bestWindow(matches []match, width int) (best window) {
	var weight int64
	end := 0
	for i := range matches {
		first := &matches[i]
		for ; end < len(matches) && (end == i || matches[end].End-first.Start <= width); end++ {
			clause := matches[end].clause
			if c.inWindow[clause] == 0 {
				weight += c.weights[clause]
			}
			c.inWindow[clause]++
		}
		if w := (window{matches[i:end], weight}); w.beats(best) {
			best = w
		}
		c.inWindow[first.clause]--
		if c.inWindow[first.clause] == 0 {
			weight -= c.weights[first.clause]
		}
	}
	return best
}

// core is the part of a window that its passage must show. Where all of it would leave
// little room for context, that is the shortest run of matches that has each of its clauses.
func (c *chooser) core(w window) Span {
	if all := spanOf(w.matches); all.size() <= c.size-c.size/3 {
		return all
	}
	var weight int64
	shortest := w.matches
	length := func(run []match) int { return run[len(run)-1].End - run[0].Start }
	start := 0
	for end, m := range w.matches {
		if c.inWindow[m.clause] == 0 {
			weight += c.weights[m.clause]
		}
		c.inWindow[m.clause]++
		for ; c.inWindow[w.matches[start].clause] > 1; start++ {
			c.inWindow[w.matches[start].clause]--
		}
		if run := w.matches[start : end+1]; weight == w.weight && length(run) < length(shortest) {
			shortest = run
		}
	}
	for _, m := range w.matches {
		c.inWindow[m.clause] = 0
	}
	return spanOf(shortest)
}

// byValue yields sorted matches a value at a time.
func byValue(matches []match) iter.Seq2[int, []match] {
	return func(yield func(int, []match) bool) {
		for start, end := 0, 0; start < len(matches); start = end {
			for end < len(matches) && matches[end].value == matches[start].value {
				end++
			}
			if !yield(matches[start].value, matches[start:end]) {
				return
			}
		}
	}
}
