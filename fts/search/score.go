package search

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

// scorer is BM25 for one term.
type scorer struct {
	weight float64 // the points that ever more repeats approach
	k1     float64
	norm   blob.Norm
}

// weigh sets the scorer of each term, and returns the score of one point.
func (p *plan) weigh(r *blob.Reader, q Query) (unit float64) {
	params := q.bm25()
	var total float64
	for _, t := range p.terms {
		stats := q.Statistics.of(t, r)
		if stats.docFreq == 0 && t.docFreq == 0 {
			continue
		}
		t.scorer = scorer{
			weight: float64(t.boost * stats.idf() * (params.K1 + 1)),
			k1:     params.K1,
			norm:   blob.Norm{Base: 1 - params.B, Slope: params.B / cmp.Or(stats.averageLength, 1)},
		}
		total += t.weight
	}
	_, exponent := math.Frexp(total)
	unit = math.Ldexp(1, exponent-pointBits)
	for _, t := range p.terms {
		t.weight /= unit
	}
	return unit
}

func (s termStatistics) idf() float64 {
	return log1p((float64(s.documents-s.docFreq) + 0.5) / (float64(s.docFreq) + 0.5))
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

// score gives every posting at least one point.
func (s *scorer) score(freq, length uint32) points {
	f := float64(freq)
	return max(points(s.weight*(f/(f+s.halfwayFreq(length)))), 1)
}

// boundSlack covers the rounding in a score and in its bound. It is so far below
// a point that a block which can at best tie is nearly always seen to.
const boundSlack = 1 + 4e-15

// bound returns the most that a posting of up to the given density scores.
func (s *scorer) bound(density float64) points {
	if density == 0 {
		return 0
	}
	return max(points(s.weight*boundSlack/(1+s.k1/density)), 1)
}

// futileFreq returns a frequency up to which no document of at least the given
// length scores above toBeat.
func (s *scorer) futileFreq(toBeat points, length uint32) uint32 {
	const most = math.MaxUint32 - 1
	needed := float64(toBeat+1) / boundSlack
	switch {
	case toBeat <= 0:
		return 0
	case needed >= s.weight:
		return most
	default:
		return uint32(min(s.halfwayFreq(length)*needed/(s.weight-needed), most))
	}
}
