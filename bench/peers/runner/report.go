package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/bench/peers/internal/markdown"
)

// report draws the results as Markdown.
func report(r results) string {
	var md markdown.Page
	md.Paragraph("Measured on %s (%s) with a budget of %d MiB. Figures are medians, with the least and the "+
		"greatest in brackets where they differ. A ratio above 1 means that ftsblob is the faster.",
		r.Date, r.Machine, r.MemoryMiB)
	versions := [][]string{{"program", "version"}}
	for _, name := range slices.Sorted(maps.Keys(r.Versions)) {
		versions = append(versions, []string{name, r.Versions[name]})
	}
	md.Table(versions)

	md.Section("Building", contestTable(r.row(buildRow)))
	md.Section("Time per phase, in seconds", phaseTable(r.row(buildRow)))
	md.Section("Building with positions", contestTable(r.row(positionsRow)))
	md.Section("How ftsblob stands with positions", standingTable(r.row(positionsRow)))
	md.Section("Time per phase with positions, in seconds", phaseTable(r.row(positionsRow)))
	md.Section("Building from terms with weights", contestTable(r.row(weightsRow)))
	md.Section("One build against separate ones, on the same cores", contestTable(r.row(coresRow)))
	md.Section("The unicode analyzer against ascii", contestTable(r.row(unicodeRow)))
	md.Section("Many scripts, against tantivy's default tokenizer", contestTable(r.row(udhrRow)))
	md.Section("Merging against building", contestTable(r.row(mergeRow)))
	md.Section("Top-10 search on zipf, in microseconds", searchTable(r.row(searchRow)))
	md.Section("Queries, in mean microseconds", queriesTable(r.row(queriesRow)))
	md.Section("Stored text", storeTable(r.row(storeRow)))
	if err := r.problems(); err != nil {
		md.Paragraph("### Failed checks\n\n- %s", strings.ReplaceAll(err.Error(), "\n", "\n- "))
	}
	return md.String()
}

// contestTable has a line for each entry, and a column of ratios for each subject.
func contestTable(contests []contest) [][]string {
	var subjects []string
	for _, c := range contests {
		for _, e := range c.Entries {
			if e.Subject {
				subjects = appendNew(subjects, e.Name)
			}
		}
	}
	rows := [][]string{{"", "", "runs", "wall, s", "CPU, s", "peak RSS, MB", "size, MB", "terms"}}
	for _, subject := range subjects {
		rows[0] = append(rows[0], "speed of "+subject)
	}
	for _, c := range contests {
		heading := "**" + c.heading() + "**"
		for _, e := range c.Entries {
			row := append([]string{heading, e.Name}, entryCells(e)...)
			for _, subject := range subjects {
				row = append(row, ratio(c.entry(subject), e))
			}
			rows = append(rows, row)
			heading = "" // only the first line of a contest has it
		}
	}
	return rows
}

func entryCells(e entry) []string {
	if len(e.Samples) == 0 {
		return []string{"", absence(e), "", "", "", ""}
	}
	return []string{
		fmt.Sprint(len(e.Samples)),
		figure(e, wallTime),
		figure(e, cpuTime),
		figure(e, peakMegabytes),
		figure(e, sizeMegabytes),
		strings.TrimLeft(fmt.Sprint(e.Samples[0].Terms), "0"), // a merge reports none
	}
}

// standingTable has a line for each standing of each contest of the positions row.
func standingTable(contests []contest) [][]string {
	rows := [][]string{{"", "", "ratio", "against"}}
	for _, c := range contests {
		heading := "**" + c.heading() + "**"
		for _, s := range c.standings() {
			rows = append(rows, []string{heading, s.label, threeDecimals(s.ratio) + "x", s.against})
			heading = ""
		}
	}
	return rows
}

func searchTable(searches []contest) [][]string {
	rows := [][]string{nil}
	for _, c := range searches {
		header := []string{"query"}
		row := []string{c.Title}
		for _, e := range c.Entries {
			header = append(header, e.Name)
			row = append(row, figure(e, wallMicroseconds))
		}
		rival := c.Entries[len(c.Entries)-1]
		for _, e := range c.Entries {
			if e.Subject && !rival.Subject {
				header = append(header, "speed of "+e.Name)
				row = append(row, ratio(e, rival))
			}
		}
		header = append(header, "hits")
		row = append(row, c.Checked)
		rows[0] = header
		rows = append(rows, row)
	}
	return rows
}

func phaseTable(builds []contest) [][]string {
	rows := [][]string{append([]string{"", ""}, phases...)}
	for _, c := range builds {
		for _, e := range c.Entries {
			if len(e.Samples) == 0 || len(e.Samples[0].Phases) == 0 {
				continue
			}
			row := []string{c.heading(), e.Name}
			for _, phase := range phases {
				row = append(row, threeDecimals(e.median(phaseTime(phase))))
			}
			rows = append(rows, row)
		}
	}
	return rows
}
