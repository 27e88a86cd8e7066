package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestKindOf(t *testing.T) {
	for query, want := range map[string]string{
		"a b": anyWord, "+a +b +c": allWords, `"a b"`: phrase,
		"a": otherKind, "+a b": otherKind, "+a -b": otherKind, `+"a b" +c`: otherKind,
	} {
		if got := kindOf(query); got != want {
			t.Errorf("%s is %s, not %s", query, got, want)
		}
	}
}

func TestTrialFromPassesToReport(t *testing.T) {
	r := &rig{options: options{
		out:   t.TempDir(),
		runs:  perProgram[int]{"": 1},
		limit: perProgram[time.Duration]{"": time.Minute},
	}}
	file := filepath.Join(r.out, "queries.txt")
	if err := os.WriteFile(file, []byte("a b\nc d\n+a +b\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	trial, err := r.newTrial(file)
	if err != nil {
		t.Fatal(err)
	}
	trial.kindOf = kindOf
	// A fake driver takes a mode for its times.
	fake := func(name, answers string, modes ...string) contender {
		script := `while read mode file; do echo "{\"nanoseconds\":[$mode],\"answers\":[` + answers + `]}"; done`
		return trial.contender(program{name: name, argv: []string{"sh", "-c", script}}, prepared{}, modes...)
	}
	err = trial.hold(t.Context(), contest{Row: queriesRow, Title: "tiny", Threads: 1}, []contender{
		fake(ours, "5,6,8", "1000,3000,2000"),
		fake("tantivy", "5,6,7", "4000,9000,8000", "9000,8000,9000"),
		fake("lucene", "5,6,7", "9000,9000,3000"),
		fake("short", "5", "1"),
	})
	if err != nil {
		t.Fatal(err)
	}
	markdown := report(r.results)
	for _, want := range []string{
		"| any word | 2.00 | 6.00 | 9.00 | 3.00x | 3.00x |",
		"| all words | 2.00 | 8.00 | 3.00 | 4.00x | 1.50x |",
		"ftsblob differs from tantivy in 1 answers, such as 8 for `+a +b`, not 7",
		"short failed: 1 answers to 3 lines",
	} {
		if !strings.Contains(markdown, want) {
			t.Errorf("no %q in\n%s", want, markdown)
		}
	}
}
