package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
)

// measureCores sets one build with several threads against as many separate builds with one each,
// which is all that those cores have to give.
func (r *rig) measureCores(ctx context.Context) error {
	for _, name := range r.corpora {
		corpus, err := r.corpus(ctx, name)
		if err != nil {
			return err
		}
		for _, threads := range r.threads {
			if threads == 1 {
				continue
			}
			contenders := []contender{
				r.ourContender(ctx, "one build", threads, r.ourBuild(corpus, "ascii", "compact", threads)).asSubject(),
				r.separateBuilds(ctx, threads, r.ourBuild(corpus, "ascii", "compact", 1)),
			}
			if err := r.hold(ctx, contest{Row: coresRow, Title: name, Threads: threads}, contenders); err != nil {
				return err
			}
		}
	}
	return nil
}

// separateBuilds runs so many builds at once, and gives the times for each of them.
func (r *rig) separateBuilds(ctx context.Context, count int, args []string) contender {
	p := r.program(ctx, ours)
	return r.builder("separate builds, each", p, func(ctx context.Context, dir string) (each sample, err error) {
		samples := make([]sample, count)
		errs := make([]error, count)
		var building sync.WaitGroup
		for i := range count {
			own := slices.Concat(args, []string{"-o", filepath.Join(dir, fmt.Sprint(i, ".fts"))})
			building.Go(func() { samples[i], _, errs[i] = r.timed(ctx, p, count, own...) })
		}
		building.Wait()
		for _, s := range samples {
			each.Wall = max(each.Wall, s.Wall/float64(count))
			each.CPU += s.CPU / float64(count)
			each.PeakRSS += s.PeakRSS
		}
		return each, errors.Join(errs...)
	})
}
