package main

import (
	"context"
	"slices"
)

// bestSettings are further arguments that make a driver faster.
var bestSettings = map[string][]string{latestInfino: {"early"}}

// buildRivals leaves out infino 0.1.0, which is there only to read our blobs.
var buildRivals = []string{latestInfino, "tantivy", "lucene", "bleve"}

// measureBuild sets our formats against the rivals, from a corpus to a finished index.
func (r *rig) measureBuild(ctx context.Context) error {
	for _, name := range r.corpora {
		corpus, err := r.corpus(ctx, name)
		if err != nil {
			return err
		}
		for _, threads := range r.threads {
			contenders := r.ourFormats(ctx, corpus, "ascii", threads)
			for _, rival := range alsoIn(r.rivals, buildRivals) {
				contenders = append(contenders, r.rivalContender(ctx, rival, corpus, threads, bestSettings[rival]...))
			}
			c := contest{Row: buildRow, Title: name, Threads: threads}
			if err := r.hold(ctx, c, contenders, (*contest).checkCounts); err != nil {
				return err
			}
		}
	}
	return nil
}

// measureWeights sets --weights against Lucene's FeatureField, from JSON Lines to a finished index.
func (r *rig) measureWeights(ctx context.Context) error {
	corpus, err := r.corpus(ctx, "vectors")
	if err != nil {
		return err
	}
	for _, threads := range r.threads {
		var contenders []contender
		if slices.Contains(r.formats, "compact") { // the infino format has no ids
			args := []string{"build", corpus, "--id", "id", "--weights", "vector", "--columns", "vector", "--json"}
			args = append(args, r.ourSettings("compact", threads)...)
			contenders = append(contenders, r.ourContender(ctx, ourName("compact"), threads, args).asSubject())
		}
		if slices.Contains(r.rivals, "lucene") {
			contenders = append(contenders, r.rivalContender(ctx, "lucene", corpus, threads, "weights"))
		}
		c := contest{Row: weightsRow, Title: "vectors", Threads: threads}
		if err := r.hold(ctx, c, contenders, (*contest).checkCounts); err != nil {
			return err
		}
	}
	return nil
}

func (r *rig) ourFormats(ctx context.Context, corpus, analyzer string, threads int) []contender {
	var contenders []contender
	for _, format := range r.formats {
		args := r.ourBuild(corpus, analyzer, format, threads)
		contenders = append(contenders, r.ourContender(ctx, ourName(format), threads, args).asSubject())
	}
	return contenders
}

func ourName(format string) string { return ours + " (" + format + ")" }
