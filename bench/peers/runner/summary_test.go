package main

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestSummaryHasALineForEachFigure(t *testing.T) {
	build := contest{Row: buildRow, Title: "tiny, twice", Threads: 2, Entries: []entry{
		{Name: "us", Samples: []sample{
			{Wall: 1, CPU: 2, PeakRSS: 30e6, Bytes: 4e6, Terms: 7, Phases: map[string]float64{"add": 0.5}},
			{Wall: 3, CPU: 6, PeakRSS: 50e6, Bytes: 4e6, Terms: 7, Phases: map[string]float64{"add": 1.5}},
		}},
		{Name: "slow", OverLimit: 45},
	}}
	search := contest{Row: searchRow, Title: "rare term", Threads: 1, Entries: []entry{
		{Name: "us", Samples: []sample{{Wall: 8e-6}}},
	}}
	const want = `row,contest,threads,program,rounds,figure,median,least,greatest,note
build,"tiny, twice",2,us,2,wall_seconds,2.00,1.00,3.00,
build,"tiny, twice",2,us,2,cpu_seconds,4.00,2.00,6.00,
build,"tiny, twice",2,us,2,peak_rss_mb,40.0,30.0,50.0,
build,"tiny, twice",2,us,2,size_mb,4.00,4.00,4.00,
build,"tiny, twice",2,us,2,terms,7,7,7,
build,"tiny, twice",2,us,2,add_seconds,1.000,0.500,1.500,
build,"tiny, twice",2,us,2,sort_seconds,0.000,0.000,0.000,
build,"tiny, twice",2,us,2,merge_seconds,0.000,0.000,0.000,
build,"tiny, twice",2,us,2,write_seconds,0.000,0.000,0.000,
build,"tiny, twice",2,us,2,sync_seconds,0.000,0.000,0.000,
build,"tiny, twice",2,slow,0,,,,,over the limit of 45 s
search,rare term,1,us,1,wall_microseconds,8.00,8.00,8.00,
`
	folder := t.TempDir()
	if err := writeReports(folder, results{Contests: []contest{build, search}}); err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(filepath.Join(folder, "summary.csv"))
	if err != nil {
		t.Fatal(err)
	}
	if string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestPublishedResultsHaveTheSummarysColumns(t *testing.T) {
	text, err := os.ReadFile("../../../docs/benchmarks.csv")
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	if len(lines) < 2 || !slices.Equal(lines[0], summaryHeader) {
		t.Errorf("want figures under the header %q", summaryHeader)
	}
}
