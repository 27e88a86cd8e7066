package segment

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/defaults"
)

// Search returns the best hits of q, best first, and equal scores by Doc. The
// scores are those of one blob of all the segments' documents: the dead are never
// hits, but count in the statistics until a merge drops them. The Live of q is
// given the snapshot's numbers.
func (s *Snapshot) Search(ctx context.Context, q search.Query) ([]search.Hit, error) {
	stats, candidates, err := s.survey(ctx, q)
	if err != nil {
		return nil, err
	}
	q.Statistics = overlay(stats, q.Statistics)
	q.K = cmp.Or(q.K, defaults.Hits)
	best := []search.Hit{}
	for _, v := range candidates {
		hits, err := v.search(ctx, q)
		if err != nil {
			return nil, v.blame(err)
		}
		best = append(best, hits...)
		slices.SortFunc(best, func(a, b search.Hit) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Doc, b.Doc)) })
		best = best[:min(len(best), q.K)]
	}
	return best, nil
}

// Statistics returns the sum over the segments for the Text, Columns and Prefix of
// q, which is the caller's. Added to those of other folders or blobs, it lets them
// all be searched as one.
func (s *Snapshot) Statistics(ctx context.Context, q search.Query) (search.Statistics, error) {
	stats, _, err := s.survey(ctx, q)
	return stats, err
}

// survey returns the statistics of q, and the segments that may have a hit.
func (s *Snapshot) survey(ctx context.Context, q search.Query) (sum search.Statistics, candidates []*view, err error) {
	if err := s.checkOpen(); err != nil {
		return nil, nil, err
	}
	// The blank blob checks the query, and names its terms with counts of zero.
	if sum, err = s.blank.searcher.Statistics(ctx, q); err != nil {
		return nil, nil, err
	}
	probes, hasPrefix := probesFor(sum)
	for i := range s.views {
		v := &s.views[i]
		mayMatch := hasPrefix
		for j := 0; j < len(probes) && !mayMatch; j++ {
			if mayMatch, err = v.filter.mayHave(probes[j]); err != nil {
				return nil, nil, err
			}
		}
		var stats search.Statistics
		if mayMatch {
			candidates = append(candidates, v)
			stats, err = v.searcher.Statistics(ctx, q)
		} else {
			stats, err = v.sizes(sum)
		}
		if err != nil {
			return nil, nil, v.blame(err)
		}
		sum.Add(stats)
	}
	return sum, candidates, nil
}

func probesFor(stats search.Statistics) (probes []probe, hasPrefix bool) {
	for _, c := range stats {
		for term := range c.Terms {
			probes = append(probes, newProbe(termKey, []byte(term)))
		}
		hasPrefix = hasPrefix || len(c.Prefixes) > 0
	}
	return probes, hasPrefix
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
			g.Terms = c.Terms
			g.Prefixes = c.Prefixes
			own[name] = g
		}
	}
	return own
}

func (v *view) search(ctx context.Context, q search.Query) ([]search.Hit, error) {
	if wanted := q.Live; wanted != nil || len(v.dead) > 0 {
		q.Live = func(doc uint32) bool { return !v.dead.has(doc) && (wanted == nil || wanted(v.number(doc))) }
	}
	hits, err := v.searcher.Search(ctx, q)
	for i := range hits {
		hits[i].Doc = v.number(hits[i].Doc)
	}
	return hits, err
}

// Count returns the exact number of documents that match q, and that its Live allows.
// K, Offset and After change nothing.
func (s *Snapshot) Count(ctx context.Context, q search.Query) (uint64, error) {
	_, count, err := s.SearchAndCount(ctx, q)
	return count, err
}

// SearchAndCount returns what Search and Count do.
func (s *Snapshot) SearchAndCount(ctx context.Context, q search.Query) ([]search.Hit, uint64, error) {
	hits, err := s.Search(ctx, q)
	if err != nil {
		return nil, 0, err
	}
	q.K = math.MaxInt
	all, err := s.Search(ctx, q)
	return hits, uint64(len(all)), err
}
