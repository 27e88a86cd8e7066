package main

import "fmt"

// queriesTable has a line for all queries of each contest, and one for each kind.
func queriesTable(contests []contest) [][]string {
	rows := [][]string{{"", "", ours, "tantivy", "lucene", "speed against tantivy", "against the better", "answers"}}
	for _, c := range contests {
		rows = append(rows, queriesLine(c, "**"+c.Title+"**", "all", c.Checked, wallMicroseconds))
		for _, kind := range allKinds {
			rows = append(rows, queriesLine(c, "", kind, "", kindMicroseconds(kind)))
		}
	}
	return rows
}

func queriesLine(c contest, heading, kind, checked string, time func(sample) float64) []string {
	us := c.entry(ours)
	tantivy := c.entry("tantivy")
	lucene := c.entry("lucene")
	var better entry // unknown unless both ran
	if len(tantivy.Samples) > 0 && len(lucene.Samples) > 0 {
		better = least([]entry{tantivy, lucene}, time)
	}
	return []string{
		heading, kind, figure(us, time), figure(tantivy, time), figure(lucene, time),
		quotient(tantivy, us, time), quotient(better, us, time), checked,
	}
}

func storeTable(contests []contest) [][]string {
	rows := [][]string{{"", "", ours, "tantivy", "ours over tantivy's", "answers"}}
	for _, c := range contests {
		line := func(heading, name, checked string, of func(sample) float64) []string {
			us := c.entry(ours)
			tantivy := c.entry("tantivy")
			return []string{heading, name, figure(us, of), figure(tantivy, of), quotient(us, tantivy, of), checked}
		}
		rows = append(rows,
			line("**"+c.Title+"**", "room, MB", "", sizeMegabytes),
			line("", "fetching ten, microseconds", c.Checked, wallMicroseconds))
	}
	return rows
}

// quotient shows one entry's median over another's, if both have one.
func quotient(above, below entry, of func(sample) float64) string {
	if len(above.Samples) == 0 || len(below.Samples) == 0 {
		return ""
	}
	return fmt.Sprintf("%.2fx", above.median(of)/below.median(of))
}
