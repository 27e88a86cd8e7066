package main

import (
	"path/filepath"
	"testing"
)

func TestALaterContestReplacesOnlyOneOfItsOwnRow(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.json")
	saved := results{Contests: []contest{
		{Row: buildRow, Title: "zipf", Threads: 2},
		{Row: coresRow, Title: "zipf", Threads: 2},
	}}
	if err := saved.save(path); err != nil {
		t.Fatal(err)
	}
	loaded, err := loadResults([]string{path, path})
	if err != nil || len(loaded.Contests) != 2 {
		t.Fatalf("got %d contests, and the error %v", len(loaded.Contests), err)
	}
}
