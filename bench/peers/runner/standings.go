package main

import (
	"cmp"
	"slices"
	"strings"
)

// A standing is the ratio of two medians: one of our build with positions, and one of another entry.
type standing struct {
	figure  string // in summary.csv
	label   string // in the report
	ratio   float64
	against string
}

// standings sums up a contest of the positions row. A ratio that lacks one of its sides is left out.
func (c contest) standings() []standing {
	subject := c.entry(withPositions)
	if len(subject.Samples) == 0 {
		return nil
	}
	var standings []standing
	if rivals, caveat := c.measuredRivals(); len(rivals) > 0 {
		fastest := least(rivals, wallTime)
		smallest := least(rivals, sizeMegabytes)
		standings = append(standings, standing{
			figure:  "speed_ratio",
			label:   "speed, against the fastest rival",
			ratio:   fastest.median(wallTime) / subject.median(wallTime),
			against: fastest.Name + caveat,
		}, standing{
			figure:  "size_ratio",
			label:   "size, against the smallest rival",
			ratio:   subject.median(sizeMegabytes) / smallest.median(sizeMegabytes),
			against: smallest.Name + caveat,
		})
	}
	if plain := c.entry(withoutPositions); len(plain.Samples) > 0 {
		standings = append(standings, standing{
			figure:  "time_ratio",
			label:   "time, against our build without positions",
			ratio:   subject.median(wallTime) / plain.median(wallTime),
			against: plain.Name,
		})
	}
	return standings
}

// measuredRivals returns the rivals that have samples. The caveat names the others, since one of
// them might have been the best.
func (c contest) measuredRivals() (rivals []entry, caveat string) {
	var unmeasured []string
	for _, name := range positionsRivals {
		if e := c.entry(name); len(e.Samples) > 0 {
			rivals = append(rivals, e)
		} else {
			unmeasured = append(unmeasured, name)
		}
	}
	if len(unmeasured) > 0 {
		caveat = " (not measured: " + strings.Join(unmeasured, ", ") + ")"
	}
	return rivals, caveat
}

func least(entries []entry, figure func(sample) float64) entry {
	return slices.MinFunc(entries, func(a, b entry) int { return cmp.Compare(a.median(figure), b.median(figure)) })
}
