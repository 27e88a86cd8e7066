package engine

import "slices"

// Hit is search.Hit.
type Hit struct {
	Doc   uint32
	Score float64
}

// Wish says which hits are wanted.
type Wish struct {
	// K is at least 1.
	K int
	// Live is nil if all documents are.
	Live func(doc uint32) bool
	// After is nil for the first page.
	After *Hit
	// Count asks for the number of all live matches too.
	Count bool
}

// Rank returns the best hits of a clause that was weighed, best first. They are valid until
// the run is closed.
func (r *Run) Rank(root *Clause, wish Wish) (hits []Hit, count uint64, err error) {
	m := r.matcher(root, true)
	if m == nil {
		return nil, 0, r.endPass()
	}
	best := topDocs{k: wish.K, docs: r.best[:0], toBeat: noMatch}
	countsHere := wish.Count && !isCountedQuickly(m)
	if !countsHere {
		best.toBeat = r.headStart(m, wish)
	}
	r.each(m, func(b *batch) points {
		for i, score := range b.scores {
			if score <= best.toBeat && !countsHere || wish.Live != nil && !wish.Live(b.docs[i]) {
				continue
			}
			count++
			if score = score.rounded(); score > best.toBeat && r.hit(b.docs[i], score).follows(wish.After) {
				best.offer(scoredDoc{b.docs[i], score})
			}
		}
		if countsHere {
			return noMatch
		}
		return best.toBeat
	})
	err = r.endPass()
	if hasSkipped := best.toBeat != noMatch && !countsHere; err == nil && wish.Count && hasSkipped {
		count, err = r.Count(root, wish.Live)
	}
	if err != nil {
		return nil, 0, err
	}
	slices.SortFunc(best.docs, bestFirst)
	hits = r.hits[:0]
	for _, d := range best.docs {
		hits = append(hits, r.hit(d.doc, d.score))
	}
	const mostKept = 4096
	if len(hits) <= mostKept {
		r.best, r.hits = best.docs, hits
	}
	return hits, count, nil
}

// headStart returns a score that the wanted hits are sure to exceed, or noMatch. In a union, the
// best of one rare term give that at little cost. Common terms then never have to lead.
func (r *Run) headStart(m matcher, wish Wish) points {
	b, ok := m.(*boolean)
	if !ok || !b.isUnion() || wish.After != nil {
		return noMatch
	}
	const share = 4 // of all postings, the rare term has at most one in so many
	var rare *list
	for _, member := range b.optional {
		l, ok := member.matcher.(*list)
		if ok && l.cost() >= uint64(wish.K) && share*l.cost() <= b.postings && (rare == nil || l.ceiling() > rare.ceiling()) {
			rare = l
		}
	}
	if rare == nil || !rare.scorer.isScoring() {
		return noMatch
	}
	best := topDocs{k: wish.K, docs: r.best[:0], toBeat: noMatch}
	r.each(r.newList(rare.term, rare.scorer), func(b *batch) points {
		for i, score := range b.scores {
			if score > best.toBeat && (wish.Live == nil || wish.Live(b.docs[i])) {
				best.offer(scoredDoc{b.docs[i], score})
			}
		}
		return best.toBeat
	})
	return max(best.toBeat.below(), noMatch)
}

// isCountedQuickly reports whether a pass that only counts, and one that skips, take less
// time than one that scores every match.
func isCountedQuickly(m matcher) bool {
	switch m := m.(type) {
	case *phrase:
		return false
	case *boolean:
		return len(m.required) < 2
	default:
		return true
	}
}

func (r *Run) hit(doc uint32, score points) Hit { return Hit{doc, float64(score) * r.unit} }

func (h Hit) follows(other *Hit) bool {
	return other == nil || h.Score < other.Score || h.Score == other.Score && h.Doc > other.Doc
}
