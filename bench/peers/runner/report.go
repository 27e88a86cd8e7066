package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// report draws the results as Markdown.
func report(r results) string {
	var md markdown
	md.paragraph("Measured on %s (%s) with a budget of %d MiB. Figures are medians, with the least and the "+
		"greatest in brackets where they differ. A ratio above 1 means that ftsblob is the faster.",
		r.Date, r.Machine, r.MemoryMiB)
	versions := [][]string{{"program", "version"}}
	for _, name := range slices.Sorted(maps.Keys(r.Versions)) {
		versions = append(versions, []string{name, r.Versions[name]})
	}
	md.table(versions)

	var builds, searches []contest
	for _, c := range r.Contests {
		if c.Row == searchRow {
			searches = append(searches, c)
			continue
		}
		if c.Row == buildRow {
			builds = append(builds, c)
		}
		md.paragraph("### %s", c.heading())
		md.table(contestTable(c))
		if c.Checked != "" {
			md.paragraph("%s", c.Checked)
		}
	}
	md.section("Top-10 search on zipf, in microseconds", searchTable(searches))
	md.section("Time per phase, in seconds", phaseTable(builds))
	if err := r.problems(); err != nil {
		md.paragraph("### Failed checks\n\n- %s", strings.ReplaceAll(err.Error(), "\n", "\n- "))
	}
	return md.String()
}

func contestTable(c contest) [][]string {
	subjects := slices.DeleteFunc(slices.Clone(c.Entries), func(e entry) bool { return !e.Subject })
	header := []string{"", "runs", "wall, s", "CPU, s", "peak RSS, MB", "size, MB", "terms"}
	for _, subject := range subjects {
		header = append(header, "speed of "+subject.Name)
	}
	rows := [][]string{header}
	for _, e := range c.Entries {
		row := []string{e.Name, "", absence(e), "", "", "", ""}
		if len(e.Samples) > 0 {
			row = []string{
				e.Name, fmt.Sprint(len(e.Samples)),
				figure(e, wallTime),
				figure(e, func(s sample) float64 { return s.CPU }),
				figure(e, func(s sample) float64 { return float64(s.PeakRSS) / 1e6 }),
				figure(e, func(s sample) float64 { return float64(s.Bytes) / 1e6 }),
				strings.TrimLeft(fmt.Sprint(e.Samples[0].Terms), "0"), // a merge reports none
			}
		}
		for _, subject := range subjects {
			row = append(row, ratio(subject, e))
		}
		rows = append(rows, row)
	}
	return rows
}

func searchTable(searches []contest) [][]string {
	rows := [][]string{nil}
	for _, c := range searches {
		header, row := []string{"query"}, []string{c.Title}
		for _, e := range c.Entries {
			header = append(header, e.Name)
			row = append(row, figure(e, func(s sample) float64 { return s.Wall * 1e6 }))
		}
		rival := c.Entries[len(c.Entries)-1]
		for _, e := range c.Entries {
			if e.Subject && !rival.Subject {
				header, row = append(header, "speed of "+e.Name), append(row, ratio(e, rival))
			}
		}
		header, row = append(header, "hits"), append(row, c.Checked)
		rows[0] = header
		rows = append(rows, row)
	}
	return rows
}

func phaseTable(builds []contest) [][]string {
	seen := map[string]float64{}
	for _, c := range builds {
		for _, e := range c.Entries {
			for _, s := range e.Samples {
				maps.Copy(seen, s.Phases)
			}
		}
	}
	phases := slices.Sorted(maps.Keys(seen))
	rows := [][]string{append([]string{"", ""}, phases...)}
	for _, c := range builds {
		for _, e := range c.Entries {
			if len(e.Samples) == 0 || len(e.Samples[0].Phases) == 0 {
				continue
			}
			row := []string{c.heading(), e.Name}
			for _, phase := range phases {
				row = append(row, fmt.Sprintf("%.3f", e.median(func(s sample) float64 { return s.Phases[phase] })))
			}
			rows = append(rows, row)
		}
	}
	return rows
}
