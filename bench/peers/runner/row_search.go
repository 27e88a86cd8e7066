package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/ftsblob/ftsblob/bench/peers/internal/hits"
)

// searchMillis is how long one run repeats its query.
const searchMillis = "300"

var queries = []struct{ shape, operator, text string }{
	{"common term", "or", "term00000"},
	{"rare term", "or", "term09999"},
	{"3-word AND", "and", "term00001 term00050 term00100"},
	{"3-word OR", "or", "term00001 term00050 term00100"},
	{"5-word OR", "or", "term00001 term00010 term00100 term01000 term05000"},
}

// measureSearch times top-10 queries on zipf. infino searches a blob that we built.
func (r *rig) measureSearch(ctx context.Context) error {
	corpus, err := r.corpus(ctx, "zipf")
	if err != nil {
		return err
	}
	blobOf := func(format string) string { return filepath.Join(r.work, "zipf-"+format+".fts") }
	for _, format := range allFormats {
		if err := r.prepareBlob(ctx, corpus, format, blobOf(format)); err != nil {
			return err
		}
	}
	for _, query := range queries {
		s := search{rig: r, file: filepath.Join(r.work, "query.tsv"), hits: map[string][]hits.Hit{}}
		if err := os.WriteFile(s.file, fmt.Appendf(nil, "body\t%s\t%s\n", query.operator, query.text), 0o644); err != nil {
			return err
		}
		var contenders []contender
		for _, format := range r.formats {
			contenders = append(contenders, s.contender(ourName(format), r.program(ctx, ourQuery), blobOf(format)).asSubject())
		}
		if slices.Contains(r.rivals, "infino") {
			infino := r.program(ctx, "infino")
			infino.argv = infino.with("query")
			contenders = append(contenders, s.contender("infino", infino, blobOf("infino")))
		}
		if err := r.hold(ctx, contest{Row: searchRow, Title: query.shape, Threads: 1}, contenders, s.checkHits); err != nil {
			return err
		}
	}
	return nil
}

// A search is one query, and the hits that each contender found for it.
type search struct {
	rig  *rig
	file string
	hits map[string][]hits.Hit
}

func (s search) contender(name string, p program, blob string) contender {
	return contender{name: name, program: p, run: func(ctx context.Context) (sample, error) {
		_, stdout, err := s.rig.timed(ctx, p, 1, blob, "body", s.file, searchMillis)
		if err != nil {
			return sample{}, err
		}
		found, median, err := hits.ParseAnswer(string(stdout))
		if err != nil {
			return sample{}, err
		}
		s.hits[name] = found
		return sample{Wall: median.Seconds()}, nil
	}}
}

func (s search) checkHits(c *contest) {
	want, ok := s.hits["infino"]
	if !ok || len(s.hits) == 1 {
		return
	}
	for _, e := range c.Entries {
		if got, ok := s.hits[e.Name]; ok && !hits.Same(got, want) {
			c.Problems = append(c.Problems, fmt.Sprintf("%s found %v, but infino found %v", e.Name, got, want))
		}
	}
	if len(c.Problems) == 0 {
		c.Checked = "equal"
	}
}
