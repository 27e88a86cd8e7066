package engine

import (
	"math"

	"github.com/ftsblob/ftsblob/blob"
)

// This file scores by weights: a posting gives its clause's boost times its frequency.

// weightBits is the size in points of the sum of a query's boosts. A frequency has 32
// bits, so every score fits. The unit follows from the query alone, and not from the
// frequencies of one blob, so that all blobs of a corpus round alike.
const weightBits = 30

// WeighByBoosts is Weigh for scores that are sums of boost times frequency.
func (r *Run) WeighByBoosts(root *Clause) {
	r.setUnit(root, weigh(root, 1, nil), weightBits)
}

// linearScorer's norm makes a block's density its highest frequency.
func linearScorer(boost float64) scorer {
	return scorer{weight: boost, norm: blob.Norm{Base: 1}, isLinear: true}
}

// step returns the points of one occurrence.
func (s *scorer) step() points { return max(points(s.weight+0.5), 1) }

// linearScore takes a frequency that has a fraction, as that of a phrase with slop may.
func (s *scorer) linearScore(freq float64) points {
	whole, fraction := math.Modf(min(freq, math.MaxUint32))
	return max(s.step()*points(whole)+points(float64(s.step())*fraction), 1)
}

func (s *scorer) linearScores(scores []points, freqs []uint32) {
	step := s.step()
	for i, freq := range freqs[:len(scores)] {
		scores[i] = step * points(freq)
	}
}

// linearBound rounds down, since a block's frequencies are whole.
func (s *scorer) linearBound(density float64) points {
	return s.step() * points(min(density*boundSlack, math.MaxUint32))
}

// rounded drops the bits that a Hit's score lacks, as a sum of weights may have more than 53.
// Hits whose scores are equal must rank by document, or the next page would miss one.
func (p points) rounded() points { return points(float64(p)) }

// below returns a score that p exceeds even when both are rounded.
func (p points) below() points { return min(p-1, points(math.Nextafter(float64(p), 0))) }
