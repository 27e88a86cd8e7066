package main

import (
	"context"
	"encoding/xml"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestContestFromRunsToReport(t *testing.T) {
	r := &rig{options: options{
		out:   t.TempDir(),
		runs:  perProgram[int]{"": 3, "once": 1},
		limit: perProgram[time.Duration]{"": time.Minute},
	}}
	var order []string
	fake := func(name string, terms int64, err error, walls ...float64) contender {
		return contender{name: name, program: program{name: name}, run: func(context.Context) (sample, error) {
			order = append(order, name)
			s := sample{Wall: walls[0], Terms: terms}
			walls = walls[1:]
			return s, err
		}}
	}
	err := r.hold(t.Context(), contest{Row: buildRow, Title: "tiny", Threads: 1}, []contender{
		fake("us", 7, nil, 4, 1, 2).asSubject(),
		fake("them", 7, nil, 5, 5, 5),
		fake("once", 8, nil, 9),
		fake("slow", 7, errOverLimit, 0),
		{name: "gone", program: program{missing: errors.New("no compiler")}},
	}, (*contest).checkCounts)
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(order, " "); got != "us them once slow us them us them" {
		t.Errorf("ran in the order %s", got)
	}

	saved, err := loadResults([]string{filepath.Join(r.out, "results.json")})
	if err != nil {
		t.Fatal(err)
	}
	markdown := report(saved)
	for _, want := range []string{
		"2.00 (1.00–4.00)", "| 2.50x |", "over the limit of 60 s", "over 30.00x",
		"missing (no compiler)", "once has 0 documents and 8 terms",
	} {
		if !strings.Contains(markdown, want) {
			t.Errorf("no %q in\n%s", want, markdown)
		}
	}
	if err := xml.Unmarshal([]byte(chart(saved)), new(struct{})); err != nil {
		t.Errorf("chart: %v", err)
	}
}
