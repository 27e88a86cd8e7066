package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
)

const mergeParts = 16

// measureMerge sets merging zipf from its parts against building it whole.
func (r *rig) measureMerge(ctx context.Context) error {
	corpus, err := r.corpus(ctx, "zipf")
	if err != nil {
		return err
	}
	blobs, err := r.buildParts(ctx, corpus)
	if err != nil {
		return err
	}
	for _, format := range r.formats {
		for _, threads := range r.threads {
			merge := slices.Concat([]string{"merge"}, blobs[format], r.ourSettings(format, threads))
			contenders := []contender{
				r.ourContender(ctx, "merge", threads, merge).asSubject(),
				r.ourContender(ctx, "build", threads, r.ourBuild(corpus, "ascii", format, threads)),
			}
			c := contest{Row: mergeRow, Title: fmt.Sprintf("zipf from %d blobs, %s format", mergeParts, format), Threads: threads}
			if err := r.hold(ctx, c, contenders, (*contest).checkSizes); err != nil {
				return err
			}
		}
	}
	return nil
}

// buildParts cuts a corpus at line ends, and returns the parts' blobs by format.
func (r *rig) buildParts(ctx context.Context, corpus string) (map[string][]string, error) {
	log.Printf("building %d parts to merge", mergeParts)
	prefix := filepath.Join(r.work, "part-")
	split := command(ctx, "split", fmt.Sprint("--number=l/", mergeParts), "-d", "--additional-suffix=.txt", corpus, prefix)
	if _, err := output(split); err != nil {
		return nil, err
	}
	blobs := map[string][]string{}
	for part := range mergeParts {
		text := fmt.Sprintf("%s%02d.txt", prefix, part)
		for _, format := range r.formats {
			blob := fmt.Sprintf("%s%02d-%s.fts", prefix, part, format)
			if err := r.prepareBlob(ctx, text, format, blob); err != nil {
				return nil, err
			}
			blobs[format] = append(blobs[format], blob)
		}
		if err := os.Remove(text); err != nil {
			return nil, err
		}
	}
	return blobs, nil
}

// checkSizes makes sure that the merge did the whole job: a merged blob equals one built at once.
func (c *contest) checkSizes() {
	merged, built := c.Entries[0].Samples, c.Entries[1].Samples
	if len(merged) > 0 && len(built) > 0 && merged[0].Bytes != built[0].Bytes {
		c.Problems = append(c.Problems,
			fmt.Sprintf("the merged blob has %d bytes, but the built one has %d", merged[0].Bytes, built[0].Bytes))
	}
}
