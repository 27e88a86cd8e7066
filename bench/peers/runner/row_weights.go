package main

import (
	"context"
	"slices"
)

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
