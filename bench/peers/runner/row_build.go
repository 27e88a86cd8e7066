package main

import "context"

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

func (r *rig) ourFormats(ctx context.Context, corpus, analyzer string, threads int) []contender {
	var contenders []contender
	for _, format := range r.formats {
		args := r.ourBuild(corpus, analyzer, format, threads)
		contenders = append(contenders, r.ourContender(ctx, ourName(format), threads, args).asSubject())
	}
	return contenders
}

func ourName(format string) string { return ours + " (" + format + ")" }
