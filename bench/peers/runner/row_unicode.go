package main

import (
	"context"
	"log"
	"os"
	"path/filepath"
	"slices"
)

// measureUnicode shows what the unicode analyzer costs on text that is nearly all ASCII.
func (r *rig) measureUnicode(ctx context.Context) error {
	corpus, err := r.corpus(ctx, "gcide")
	if err != nil {
		return err
	}
	for _, format := range r.formats {
		for _, threads := range r.threads {
			with := func(analyzer string) contender {
				return r.ourContender(ctx, analyzer, threads, r.ourBuild(corpus, analyzer, format, threads))
			}
			c := contest{Row: unicodeRow, Title: "gcide by analyzer, " + format + " format", Threads: threads}
			if err := r.hold(ctx, c, []contender{with("unicode").asSubject(), with("ascii")}); err != nil {
				return err
			}
		}
	}
	return nil
}

// measureUDHR sets the unicode analyzer against tantivy's default tokenizer, on many scripts.
// The two cut words by different rules, so their term counts are shown but need not agree.
func (r *rig) measureUDHR(ctx context.Context) error {
	external := os.Getenv("FTSBLOB_EXTERNAL")
	if external == "" {
		log.Print("skipping the udhr row: FTSBLOB_EXTERNAL is not set")
		return nil
	}
	corpus := filepath.Join(r.work, "udhr.txt")
	if err := writeUDHR(corpus, filepath.Join(external, "udhr")); err != nil {
		return err
	}
	for _, threads := range r.threads {
		contenders := r.ourFormats(ctx, corpus, "unicode", threads)
		if slices.Contains(r.rivals, "tantivy") {
			contenders = append(contenders, r.rivalContender(ctx, "tantivy", corpus, threads, "default"))
		}
		if err := r.hold(ctx, contest{Row: udhrRow, Title: "UDHR repeated", Threads: threads}, contenders); err != nil {
			return err
		}
	}
	return nil
}
