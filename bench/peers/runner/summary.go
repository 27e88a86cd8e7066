package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
)

// summaryHeader names the columns of summary.csv, which is published as docs/benchmarks.csv.
var summaryHeader = []string{"row", "contest", "threads", "program", "rounds", "figure", "median", "least", "greatest", "note"}

// A quantity is one of the things that a sample measures.
type quantity struct {
	name  string
	of    func(sample) float64
	spell func(float64) string
}

// summary draws the results as CSV, with a line for each figure of each program in each contest.
func summary(r results) ([]byte, error) {
	lines := [][]string{summaryHeader}
	for _, c := range r.Contests {
		for _, e := range c.Entries {
			lines = append(lines, summaryLines(c, e)...)
		}
		if c.Row == positionsRow {
			lines = append(lines, standingLines(c)...)
		}
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(lines)
	return text.Bytes(), err
}

func summaryLines(c contest, e entry) [][]string {
	line := func(figure, median, least, greatest, note string) []string {
		return []string{
			c.Row, c.Title, strconv.Itoa(c.Threads), e.Name, strconv.Itoa(len(e.Samples)),
			figure, median, least, greatest, note,
		}
	}
	if len(e.Samples) == 0 {
		return [][]string{line("", "", "", "", absence(e))}
	}
	var lines [][]string
	for _, q := range quantities(c.Row, e.Samples[0]) {
		median, least, greatest := e.spread(q.of)
		lines = append(lines, line(q.name, q.spell(median), q.spell(least), q.spell(greatest), ""))
	}
	return lines
}

// standingLines have no least or greatest value, as each is a ratio of two medians.
func standingLines(c contest) [][]string {
	rounds := strconv.Itoa(len(c.entry(withPositions).Samples))
	var lines [][]string
	for _, s := range c.standings() {
		lines = append(lines, []string{
			c.Row, c.Title, strconv.Itoa(c.Threads), withPositions, rounds,
			s.figure, threeDecimals(s.ratio), "", "", "against " + s.against,
		})
	}
	return lines
}

// quantities lists what was measured in a row's samples, of which first is one.
func quantities(row string, first sample) []quantity {
	microseconds := []quantity{{"wall_microseconds", wallMicroseconds, number}}
	switch row {
	case searchRow:
		return microseconds
	case storeRow:
		return append(microseconds, quantity{"size_mb", sizeMegabytes, number})
	case queriesRow:
		for _, kind := range allKinds {
			name := strings.ReplaceAll(kind, " ", "_") + "_microseconds"
			microseconds = append(microseconds, quantity{name, kindMicroseconds(kind), number})
		}
		return microseconds
	}
	measured := []quantity{
		{"wall_seconds", wallTime, number},
		{"cpu_seconds", cpuTime, number},
		{"peak_rss_mb", peakMegabytes, number},
		{"size_mb", sizeMegabytes, number},
	}
	if first.Terms > 0 {
		measured = append(measured, quantity{"terms", termCount, wholeNumber})
	}
	if len(first.Phases) > 0 {
		for _, phase := range phases {
			measured = append(measured, quantity{phase + "_seconds", phaseTime(phase), threeDecimals})
		}
	}
	return measured
}

func wholeNumber(value float64) string   { return fmt.Sprintf("%.0f", value) }
func threeDecimals(value float64) string { return fmt.Sprintf("%.3f", value) }
