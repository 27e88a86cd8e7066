package main

import (
	"context"
	"errors"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// A prepared index is ready to be searched, or says why it is not.
type prepared struct {
	path        string
	storedBytes int64
	err         error
}

// ourIndex builds a blob anew in each measurement, since our bytes may change with any commit.
func (r *rig) ourIndex(ctx context.Context, corpus string, flags ...string) prepared {
	p := r.program(ctx, ours)
	if p.missing != nil {
		return prepared{err: p.missing}
	}
	path := filepath.Join(r.work, filepath.Base(corpus)+strings.Join(flags, "")+".fts")
	args := append(r.ourBuild(corpus, "ascii", "compact", runtime.NumCPU()), "-o", path)
	_, err := output(command(ctx, p.with(append(args, flags...)...)...))
	return prepared{path: path, err: err}
}

// rivalIndex builds a rival's index of one segment, unless the cache has it. One thread keeps the
// documents in order within each flush, as ours are.
func (r *rig) rivalIndex(ctx context.Context, rival, corpus, setting string) prepared {
	p := r.program(ctx, rival)
	if p.missing != nil {
		return prepared{err: p.missing}
	}
	name := strings.TrimSuffix(filepath.Base(corpus), ".txt")
	path := filepath.Join(r.cache, "indexes", name+"-"+setting+"-"+rival)
	if !isNewer(path, corpus) {
		log.Printf("building %s", path)
		if err := r.buildRivalIndex(ctx, p, corpus, setting, path); err != nil {
			return prepared{err: err}
		}
	}
	_, err := r.describeIndex(ctx, p, path)
	return prepared{path: path, err: err}
}

// buildRivalIndex names the index only when it is whole.
func (r *rig) buildRivalIndex(ctx context.Context, p program, corpus, setting, path string) error {
	dir, err := os.MkdirTemp(r.work, "index-")
	if err != nil {
		return err
	}
	if _, err := output(command(ctx, p.with("build", corpus, dir, "1", strconv.Itoa(r.memoryMiB), setting)...)); err != nil {
		return err
	}
	return errors.Join(os.RemoveAll(path), os.MkdirAll(filepath.Dir(path), 0o755), os.Rename(dir, path))
}

// derive has the corpus command make one file from another, unless the cache has it.
func (r *rig) derive(ctx context.Context, what, source, name string) (string, error) {
	path := filepath.Join(r.corporaDir, name+".txt")
	if isNewer(path, source) {
		return path, nil
	}
	return path, writeCorpus(ctx, what, path, source)
}

func isNewer(path, than string) bool {
	info, err := os.Stat(path)
	other, otherErr := os.Stat(than)
	return err == nil && otherErr == nil && !info.ModTime().Before(other.ModTime())
}
