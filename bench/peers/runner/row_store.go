package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	fetchMode   = "FETCH"
	fetches     = 1000
	hitsFetched = 10
)

// measureStore compares the room that stored gcide takes, and the time to fetch ten documents.
func (r *rig) measureStore(ctx context.Context) error {
	corpus, err := r.corpus(ctx, "gcide")
	if err != nil {
		return err
	}
	file := filepath.Join(r.corporaDir, "gcide-fetches.txt")
	if err := writeFetches(file, corpus); err != nil {
		return err
	}
	t, err := r.newTrial(file)
	if err != nil {
		return err
	}
	var contenders []contender
	if slices.Contains(r.formats, "compact") {
		contenders = append(contenders, t.contender(r.program(ctx, ourPasses), r.ourStore(ctx, corpus), fetchMode))
	}
	if slices.Contains(r.rivals, "tantivy") {
		contenders = append(contenders, t.contender(r.program(ctx, "tantivy"), r.tantivyStore(ctx, corpus), fetchMode))
	}
	return t.hold(ctx, contest{Row: storeRow, Title: "gcide stored", Threads: 1}, contenders)
}

// ourStore takes the room of the text to be all that --store adds to a blob.
func (r *rig) ourStore(ctx context.Context, corpus string) prepared {
	plain := r.ourIndex(ctx, corpus)
	index := r.ourIndex(ctx, corpus, "--store")
	without, withoutErr := folderSize(plain.path)
	with, withErr := folderSize(index.path)
	index.storedBytes = with - without
	index.err = errors.Join(index.err, plain.err, withErr, withoutErr)
	return index
}

// tantivyStore takes the room of the text to be that of the store's file.
func (r *rig) tantivyStore(ctx context.Context, corpus string) prepared {
	index := r.rivalIndex(ctx, "tantivy", corpus, "store")
	if index.err != nil {
		return index
	}
	files, _ := filepath.Glob(filepath.Join(index.path, "*.store"))
	if len(files) != 1 {
		return prepared{err: fmt.Errorf("%s has %d stores", index.path, len(files))}
	}
	index.storedBytes, index.err = folderSize(files[0])
	return index
}

// writeFetches writes lines of seeded document numbers, which are scattered as a query's hits are.
func writeFetches(path, corpus string) error {
	text, err := os.ReadFile(corpus)
	if err != nil {
		return err
	}
	documents := uint64(bytes.Count(text, []byte("\n")))
	rng := rand.NewPCG(1, 1)
	var lines []byte
	for range fetches {
		var docs []string
		for range hitsFetched {
			docs = append(docs, fmt.Sprint(rng.Uint64()%documents))
		}
		lines = append(lines, strings.Join(docs, " ")+"\n"...)
	}
	return os.WriteFile(path, lines, 0o644)
}
