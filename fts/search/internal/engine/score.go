package engine

import (
	"cmp"
	"math"

	"github.com/ftsblob/ftsblob/blob"
)

// A product that is added to something is wrapped in float64(), which keeps the
// compiler from fusing the two and so gives the same scores on every CPU.

// points is a score in fixed point. Integers add up alike in any order, so a
// score does not depend on what was skipped, nor on how the corpus is split.
type points int64

// pointBits is the size in points of the most that a query could score.
const pointBits = 40

// scorer is BM25 for one term or phrase, unless it is linear. Its zero value gives no scores.
type scorer struct {
	weight float64 // the points that ever more repeats approach
	k1     float64
	norm   blob.Norm
	// isLinear makes weight the points of each repeat, whatever the length.
	isLinear bool
}

// Statistics are what the score of one term takes from the corpus.
type Statistics struct {
	Documents, DocFreq uint64
	AverageLength      float64
}

// BM25 is search.BM25.
type BM25 struct{ K1, B float64 }

// Weigh readies the clauses of a tree for Rank.
func (r *Run) Weigh(root *Clause, s BM25) {
	r.setUnit(root, weigh(root, 1, &s), pointBits)
}

// setUnit chooses the size of a point, so that the total weight of a tree takes so many bits.
func (r *Run) setUnit(root *Clause, total float64, bits int) {
	_, exponent := math.Frexp(total)
	r.unit = math.Ldexp(1, exponent-bits)
	root.scale(r.unit)
}

// weigh sets the scorers of a tree, and returns the sum of their weights. Without BM25, they are linear.
func weigh(c *Clause, boost float64, s *BM25) (total float64) {
	boost *= c.Boost
	if boost == 0 {
		return 0
	}
	switch c.Kind {
	case KindBool:
		for _, clauses := range [...][]*Clause{c.Must, c.Should} {
			for _, inner := range clauses {
				total += weigh(inner, boost, s)
			}
		}
		return total
	case KindTerm:
		c.scorer = s.scorerOf([]Slot{{Terms: []*Term{c.Term}}}, boost)
	case KindPhrase:
		c.scorer = s.scorerOf(c.Slots, boost)
	case KindConstant, KindAll:
		c.scorer = scorer{weight: boost, norm: blob.Norm{Base: 1}}
	}
	return c.scorer.weight
}

// scorerOf adds up the idf of those terms that the corpus has.
func (s *BM25) scorerOf(slots []Slot, boost float64) scorer {
	if s == nil {
		return linearScorer(boost)
	}
	var stats Statistics
	var idf float64
	for _, slot := range slots {
		for _, t := range slot.Terms {
			stats = t.Statistics
			if stats.DocFreq > 0 || t.DocFreq > 0 {
				idf += stats.idf()
			}
		}
	}
	return scorer{
		weight: float64(boost * idf * (s.K1 + 1)),
		k1:     s.K1,
		norm:   blob.Norm{Base: 1 - s.B, Slope: s.B / cmp.Or(stats.AverageLength, 1)},
	}
}

// scale turns weights into points.
func (c *Clause) scale(unit float64) {
	c.scorer.weight /= unit
	for _, clauses := range [...][]*Clause{c.Must, c.Should} {
		for _, inner := range clauses {
			inner.scale(unit)
		}
	}
}

func (s Statistics) idf() float64 {
	return log1p((float64(s.Documents-s.DocFreq) + 0.5) / (float64(s.DocFreq) + 0.5))
}

// log1p returns ln(1 + x) for x above 0. Unlike that of package math, its last
// bit does not depend on the CPU.
func log1p(x float64) float64 {
	exponent := 0
	if x >= 1 {
		fraction, e := math.Frexp(1 + x)
		x = float64(2*fraction) - 1
		exponent = e - 1
	}
	// ln(1 + x) = 2 (z + z^3/3 + z^5/5 + ...), where z is at most 1/3.
	z := x / (2 + x)
	var sum float64
	const lastPower = 35.0 // later terms are below the last bit
	for n := lastPower; n > 0; n -= 2 {
		sum = 1/n + float64(sum*z*z)
	}
	return float64(float64(exponent)*math.Ln2) + float64(2*z*sum)
}

// halfwayFreq returns the frequency that scores half the weight at a length.
func (s *scorer) halfwayFreq(length uint32) float64 {
	return float64(s.k1 * (s.norm.Base + float64(s.norm.Slope*float64(length))))
}

func (s *scorer) isScoring() bool { return s.weight > 0 }

// score gives every posting at least one point.
func (s *scorer) score(freq float64, length uint32) points {
	if s.isLinear {
		return s.linearScore(freq)
	}
	return max(points(s.weight*(freq/(freq+s.halfwayFreq(length)))), 1)
}

// scoreAll sets the scores of some documents of a column, whose frequencies are given.
func (r *Run) scoreAll(s *scorer, scores []points, c *Column, docs, freqs []uint32) {
	if s.isLinear {
		s.linearScores(scores, freqs)
		return
	}
	scoreAll(s, scores, freqs, r.lengthsOf(c, docs))
}

// ceiling returns the most that any posting scores.
func (s *scorer) ceiling() points {
	switch {
	case !s.isScoring():
		return 0
	case s.isLinear:
		return s.step() * math.MaxUint32
	}
	return max(points(s.weight), 1)
}

// boundSlack covers the rounding in a score and in its bound. It is so far below
// a point that a block which can at best tie is nearly always seen to.
const boundSlack = 1 + 4e-15

// bound returns the most that a posting of up to the given density scores.
func (s *scorer) bound(density float64) points {
	if density == 0 {
		return noMatch
	}
	if s.isLinear {
		return s.linearBound(density)
	}
	return max(points(min(s.weight*boundSlack/(1+s.k1/density), s.weight)), 1)
}

// futileFreq returns a frequency up to which no document of at least the given
// length scores above toBeat.
func (s *scorer) futileFreq(toBeat points, length uint32) uint32 {
	const most = math.MaxUint32 - 1
	needed := float64(toBeat+1) / boundSlack
	switch {
	case toBeat <= 0:
		return 0
	case s.isLinear:
		return uint32(min(toBeat/s.step(), most))
	case needed >= s.weight:
		return most
	default:
		return uint32(min(s.halfwayFreq(length)*needed/(s.weight-needed), most))
	}
}
