package segment

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/defaults"
	"github.com/ftsblob/ftsblob/internal/live"
)

// Search returns the best hits of q, best first, and equal scores by Doc. The
// scores are those of one blob of all the segments' documents: the dead are never
// hits, but count in the statistics until a merge drops them. The Live of q is
// given the snapshot's numbers.
func (s *Snapshot) Search(ctx context.Context, q search.Query) ([]search.Hit, error) {
	hits, _, err := s.rank(ctx, q, func(ctx context.Context, searcher *search.Searcher, q search.Query) ([]search.Hit, uint64, error) {
		hits, err := searcher.Search(ctx, q)
		return hits, 0, err
	})
	return hits, err
}

// SearchAndCount returns what Search and Count do, in less time than both.
func (s *Snapshot) SearchAndCount(ctx context.Context, q search.Query) ([]search.Hit, uint64, error) {
	return s.rank(ctx, q, func(ctx context.Context, searcher *search.Searcher, q search.Query) ([]search.Hit, uint64, error) {
		return searcher.SearchAndCount(ctx, q)
	})
}

// Count returns the exact number of live documents that match q, and that its Live
// allows. K, Offset and After change nothing.
func (s *Snapshot) Count(ctx context.Context, q search.Query) (total uint64, err error) {
	_, candidates, err := s.sift(ctx, q)
	if err != nil {
		return 0, err
	}
	countOne := func(ctx context.Context, searcher *search.Searcher, q search.Query) ([]search.Hit, uint64, error) {
		count, err := searcher.Count(ctx, q)
		return nil, count, err
	}
	_, total, err = s.rankAll(ctx, candidates, q, countOne)
	return total, err
}

// ranking searches one segment.
type ranking func(context.Context, *search.Searcher, search.Query) (hits []search.Hit, count uint64, err error)

func (s *Snapshot) rank(ctx context.Context, q search.Query, rankOne ranking) (best []search.Hit, total uint64, err error) {
	stats, candidates, err := s.survey(ctx, q)
	if err != nil {
		return nil, 0, err
	}
	q.Statistics = overlay(stats, q.Statistics)
	// Any segment may have all the hits that the offset passes over.
	offset := q.Offset
	q.Offset = 0
	q.K = cmp.Or(q.K, defaults.Hits)
	q.K += min(offset, math.MaxInt-q.K)
	best, total, err = s.rankAll(ctx, candidates, q, rankOne)
	return best[min(offset, len(best)):], total, err
}

// rankAll returns the K best hits of all the candidates.
func (s *Snapshot) rankAll(ctx context.Context, candidates []*view, q search.Query, rankOne ranking) (best []search.Hit, total uint64, err error) {
	each := s.each
	if s.far != nil && q.Live != nil {
		// Live must be called on this goroutine. A search without it fetches the bytes side by side.
		rehearsal := q
		rehearsal.Live = nil
		if _, _, err := s.rankAll(ctx, candidates, rehearsal, rankOne); err != nil {
			return nil, 0, err
		}
		each = inTurn
	}
	best = []search.Hit{}
	var merging sync.Mutex
	err = each(ctx, len(candidates), func(ctx context.Context, i int) error {
		v := candidates[i]
		hits, count, err := rankOne(ctx, v.searcher, v.localize(q))
		if err != nil {
			return v.blame(err)
		}
		merging.Lock()
		defer merging.Unlock()
		total += count
		for _, hit := range hits {
			best = append(best, search.Hit{Doc: v.number(hit.Doc), Score: hit.Score})
		}
		slices.SortFunc(best, func(a, b search.Hit) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Doc, b.Doc)) })
		best = best[:min(len(best), q.K)]
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	return best, total, nil
}

// Statistics returns the sum over the segments for the Text or Tree, Columns and Prefix
// of q, which is the caller's. Added to those of other folders or blobs, it lets them
// all be searched as one.
func (s *Snapshot) Statistics(ctx context.Context, q search.Query) (search.Statistics, error) {
	stats, _, err := s.survey(ctx, q)
	return stats, err
}

// survey returns the statistics of q, and the segments that may have a hit.
func (s *Snapshot) survey(ctx context.Context, q search.Query) (sum search.Statistics, candidates []*view, err error) {
	if sum, candidates, err = s.sift(ctx, q); err != nil {
		return nil, nil, err
	}
	bySegment := make([]search.Statistics, len(s.views))
	err = s.each(ctx, len(s.views), func(ctx context.Context, i int) (err error) {
		v := &s.views[i]
		if slices.Contains(candidates, v) {
			bySegment[i], err = v.searcher.Statistics(ctx, q)
		} else {
			bySegment[i], err = v.sizes(sum)
		}
		return v.blame(err)
	})
	if err != nil {
		return nil, nil, err
	}
	for _, stats := range bySegment {
		sum.Add(stats)
	}
	return sum, candidates, nil
}

// sift returns the terms of q with counts of zero, and the segments that may have a hit.
// The others have none of those terms.
func (s *Snapshot) sift(ctx context.Context, q search.Query) (terms search.Statistics, candidates []*view, err error) {
	if err := s.checkOpen(); err != nil {
		return nil, nil, err
	}
	// The blank blob also checks the query.
	if terms, err = s.blank.searcher.Statistics(ctx, q); err != nil {
		return nil, nil, err
	}
	probes, hasSets := probesFor(terms)
	needsNoTerm := hasSets || q.Tree != nil && !needsTerm(q.Tree)
	for i := range s.views {
		v := &s.views[i]
		mayMatch := needsNoTerm
		for j := 0; j < len(probes) && !mayMatch; j++ {
			if mayMatch, err = v.filter.mayHave(probes[j]); err != nil {
				return nil, nil, err
			}
		}
		if mayMatch {
			candidates = append(candidates, v)
		}
	}
	return terms, candidates, nil
}

// needsTerm reports whether every match of a tree is sure to hold one of its terms.
func needsTerm(n search.Node) bool {
	switch n := n.(type) {
	case search.Term, search.Text, search.Phrase, search.TermPhrase:
		return true
	case search.Boost:
		return needsTerm(n.Node)
	case search.Bool:
		// Beside an exclusion, the other clauses may be stop words, and leave it alone.
		needsNone := func(inner search.Node) bool { return !needsTerm(inner) }
		return len(n.MustNot) == 0 && !slices.ContainsFunc(slices.Concat(n.Must, n.Should, n.Filter), needsNone)
	default:
		return false
	}
}

// probesFor also reports whether there are sets of terms, of which a filter knows nothing.
func probesFor(stats search.Statistics) (probes []probe, hasSets bool) {
	for _, c := range stats {
		for term := range c.Terms {
			probes = append(probes, newProbe(termKey, []byte(term)))
		}
		hasSets = hasSets || len(c.Prefixes)+len(c.Patterns) > 0
	}
	return probes, hasSets
}

// sizes returns the statistics of a segment that has none of a query's terms.
func (v *view) sizes(columns search.Statistics) (search.Statistics, error) {
	stats := search.Statistics{}
	for name := range columns {
		c, err := v.wide.Column(name)
		if err != nil {
			return nil, err
		}
		totals, err := c.Stats()
		if err != nil {
			return nil, err
		}
		stats[name] = search.ColumnStatistics{Documents: uint64(v.Documents), NonEmpty: uint64(totals.NonEmpty), Tokens: uint64(totals.Tokens)}
	}
	return stats, nil
}

// overlay puts the caller's counts in place of the folder's own. What the caller
// leaves out must still be the folder's, and not each segment's.
func overlay(own, given search.Statistics) search.Statistics {
	for name, c := range own {
		if g, ok := given[name]; ok {
			maps.Copy(c.Terms, g.Terms)
			maps.Copy(c.Prefixes, g.Prefixes)
			if c.Patterns != nil {
				maps.Copy(c.Patterns, g.Patterns)
			}
			g.Terms, g.Prefixes, g.Patterns = c.Terms, c.Prefixes, c.Patterns
			own[name] = g
		}
	}
	return own
}

// localize returns q for the segment's own numbers of documents, and without its dead.
func (v *view) localize(q search.Query) search.Query {
	if wanted := q.Live; wanted != nil || len(v.dead) > 0 {
		q.Live = func(doc uint32) bool { return !v.dead.has(doc) && (wanted == nil || wanted(v.number(doc))) }
	}
	if q.After != nil {
		q.After = v.localHit(*q.After)
	}
	return q
}

// localHit returns a hit of the segment that the same hits follow as one of the snapshot.
func (v *view) localHit(hit search.Hit) *search.Hit {
	if hit.Doc < v.base {
		// Even the first document follows it in a tie.
		return &search.Hit{Doc: blob.NoDoc, Score: math.Nextafter(hit.Score, math.Inf(1))}
	}
	var numbering live.Numbering
	numbering.Add(v.wide.Documents(), v.dead)
	_, doc, found := numbering.Find(uint64(hit.Doc - v.base))
	if !found {
		doc = blob.NoDoc
	}
	return &search.Hit{Doc: doc, Score: hit.Score}
}
