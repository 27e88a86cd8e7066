// Package hits reads and compares the rankings that query programs print.
package hits

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

const scoreTolerance = 0.001

// A Hit is a document and its score.
type Hit struct {
	doc   int64
	score float64
}

// ParseAnswer reads a query program's line: column, operator, text, hits and median nanoseconds.
func ParseAnswer(line string) ([]Hit, time.Duration, error) {
	fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
	if len(fields) != 5 {
		return nil, 0, fmt.Errorf("want five fields, got %q", line)
	}
	var hits []Hit
	for text := range strings.FieldsSeq(fields[3]) {
		var h Hit
		if _, err := fmt.Sscanf(text, "%d:%g", &h.doc, &h.score); err != nil {
			return nil, 0, fmt.Errorf("hit %q: %w", text, err)
		}
		hits = append(hits, h)
	}
	median, err := time.ParseDuration(fields[4] + "ns")
	return hits, median, err
}

// Same tells whether two rankings agree, but for the order and choice among equal scores.
func Same(a, b []Hit) bool {
	return slices.EqualFunc(a, b, sameScore) && foundIn(a, b) && foundIn(b, a)
}

// foundIn tells whether each hit is among the others, or lost a tie for their last place.
func foundIn(hits, others []Hit) bool {
	for _, h := range hits {
		i := slices.IndexFunc(others, func(other Hit) bool { return other.doc == h.doc })
		if i < 0 {
			i = len(others) - 1
		}
		if !sameScore(h, others[i]) {
			return false
		}
	}
	return true
}

func sameScore(a, b Hit) bool { return math.Abs(a.score-b.score) <= scoreTolerance }
