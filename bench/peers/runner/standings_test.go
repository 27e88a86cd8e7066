package main

import (
	"strings"
	"testing"
)

func TestPositionsAreSetAgainstTheBestRivalForEachFigure(t *testing.T) {
	res := results{Contests: []contest{{Row: positionsRow, Title: "tiny", Threads: 2, Entries: []entry{
		{Name: withPositions, Subject: true, Samples: []sample{{Wall: 3, Bytes: 90}, {Wall: 9, Bytes: 90}, {Wall: 1, Bytes: 90}}},
		{Name: withoutPositions, Samples: []sample{{Wall: 2, Bytes: 40}}},
		{Name: latestInfino, Samples: []sample{{Wall: 15, Bytes: 110}}},
		{Name: "tantivy", Samples: []sample{{Wall: 12, Bytes: 120}}},
		{Name: "lucene", Samples: []sample{{Wall: 30, Bytes: 100}}},
	}}}}
	table, err := summary(res)
	if err != nil {
		t.Fatal(err)
	}
	const want = `positions,tiny,2,ftsblob (positions),3,speed_ratio,4.000,,,against tantivy
positions,tiny,2,ftsblob (positions),3,size_ratio,0.900,,,against lucene
positions,tiny,2,ftsblob (positions),3,time_ratio,1.500,,,against ftsblob (no positions)
`
	if !strings.HasSuffix(string(table), want) {
		t.Errorf("got\n%s\nwant it to end in\n%s", table, want)
	}
	if got := report(res); !strings.Contains(got, "| size, against the smallest rival | 0.900x | lucene |") {
		t.Errorf("no ratio of sizes in\n%s", got)
	}
}

func TestStandingsNameTheRivalsThatWereNotMeasured(t *testing.T) {
	c := contest{Entries: []entry{
		{Name: withPositions, Samples: []sample{{Wall: 1, Bytes: 1}}},
		{Name: "tantivy", Samples: []sample{{Wall: 2, Bytes: 2}}},
		{Name: "lucene", OverLimit: 1},
	}}
	got := c.standings()
	if len(got) != 2 || got[0].against != "tantivy (not measured: infino-latest, lucene)" {
		t.Errorf("got %+v", got)
	}

	c.Entries[0] = entry{Name: withPositions, Absent: "failed"}
	if got := c.standings(); got != nil {
		t.Errorf("a failed build has the standings %+v", got)
	}
}
