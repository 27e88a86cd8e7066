package main

import (
	"context"
	"slices"
)

// Our two entries in the positions row.
const (
	withPositions    = ours + " (positions)"
	withoutPositions = ours + " (no positions)"
)

var (
	positionsCorpora = []string{"gcide", "linux", "zipf"}
	positionsRivals  = []string{latestInfino, "tantivy", "lucene"}
)

// measurePositions sets a build with positions against the rivals' and against our own without.
func (r *rig) measurePositions(ctx context.Context) error {
	for _, name := range alsoIn(r.corpora, positionsCorpora) {
		corpus, err := r.corpus(ctx, name)
		if err != nil {
			return err
		}
		for _, threads := range r.threads {
			c := contest{Row: positionsRow, Title: name + " with positions", Threads: threads}
			if err := r.hold(ctx, c, r.positionsContenders(ctx, corpus, threads), (*contest).checkCounts); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *rig) positionsContenders(ctx context.Context, corpus string, threads int) []contender {
	var contenders []contender
	if slices.Contains(r.formats, "compact") { // the infino format has no positions
		plain := r.ourBuild(corpus, "ascii", "compact", threads)
		contenders = append(contenders,
			r.ourContender(ctx, withPositions, threads, slices.Concat(plain, []string{"--positions"})).asSubject(),
			r.ourContender(ctx, withoutPositions, threads, plain))
	}
	for _, rival := range alsoIn(r.rivals, positionsRivals) {
		settings := append([]string{"positions"}, bestSettings[rival]...)
		contenders = append(contenders, r.rivalContender(ctx, rival, corpus, threads, settings...))
	}
	return contenders
}

// alsoIn returns those of the chosen names that are allowed.
func alsoIn(chosen, allowed []string) []string {
	return slices.DeleteFunc(slices.Clone(chosen), func(name string) bool { return !slices.Contains(allowed, name) })
}
