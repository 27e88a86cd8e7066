package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
)

// ourBuild returns our command's arguments for building a blob, all but the output.
func (r *rig) ourBuild(corpus, analyzer, format string, threads int) []string {
	return append([]string{"build", corpus, "--analyzer", analyzer, "--json"}, r.ourSettings(format, threads)...)
}

func (r *rig) ourSettings(format string, threads int) []string {
	return []string{"--format", format, "--threads", strconv.Itoa(threads), "--memory", fmt.Sprint(r.memoryMiB, "MiB")}
}

// ourContender writes a blob with our command and the given arguments.
func (r *rig) ourContender(ctx context.Context, name string, threads int, args []string) contender {
	p := r.program(ctx, ours)
	return r.builder(name, p, func(ctx context.Context, dir string) (sample, error) {
		s, stdout, err := r.timed(ctx, p, threads, append(slices.Clip(args), "-o", filepath.Join(dir, "index.fts"))...)
		if err != nil || !slices.Contains(args, "--json") {
			return s, err
		}
		var said sample
		err = json.Unmarshal(stdout, &said)
		s.Documents = said.Documents
		s.Terms = said.Terms
		s.Phases = said.Phases
		return s, err
	})
}

// rivalContender builds with a rival's driver, and then asks it, untimed, what the index holds.
func (r *rig) rivalContender(ctx context.Context, name, corpus string, threads int, extra ...string) contender {
	p := r.program(ctx, name)
	return r.builder(name, p, func(ctx context.Context, dir string) (sample, error) {
		args := append([]string{"build", corpus, dir, strconv.Itoa(threads), strconv.Itoa(r.memoryMiB)}, extra...)
		s, ownTimes, err := r.timed(ctx, p, threads, args...)
		if err == nil && len(ownTimes) > 0 {
			err = json.Unmarshal(ownTimes, &s) // Lucene's, which leave out the JVM's start
		}
		if err != nil {
			return s, err
		}
		said, err := r.describeIndex(ctx, p, dir)
		s.Documents = said.Documents
		s.Terms = said.Terms
		return s, err
	})
}

type indexDescription struct {
	Version          string
	Documents, Terms int64
}

// describeIndex asks a rival what its index holds, and notes the rival's version.
func (r *rig) describeIndex(ctx context.Context, p program, dir string) (said indexDescription, err error) {
	stdout, err := output(command(ctx, p.with("count", dir)...))
	if err != nil {
		return said, err
	}
	err = json.Unmarshal(stdout, &said)
	r.results.Versions[p.name] = said.Version
	return said, err
}

// builder gives each run an empty folder, and takes what it leaves there as the index's size.
func (r *rig) builder(name string, p program, build func(ctx context.Context, dir string) (sample, error)) contender {
	return contender{name: name, program: p, run: func(ctx context.Context) (sample, error) {
		dir, err := os.MkdirTemp(r.work, "index-")
		if err != nil {
			return sample{}, err
		}
		defer os.RemoveAll(dir)
		s, err := build(ctx, dir)
		if err == nil {
			s.Bytes, err = folderSize(dir)
		}
		return s, err
	}}
}

func folderSize(dir string) (size int64, err error) {
	err = filepath.Walk(dir, func(_ string, info os.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return err
	})
	return size, err
}

// prepareBlob builds a blob that a contest needs as its input.
func (r *rig) prepareBlob(ctx context.Context, corpus, format, blob string) error {
	p := r.program(ctx, ours)
	if p.missing != nil {
		return p.missing
	}
	args := append(r.ourBuild(corpus, "ascii", format, runtime.NumCPU()), "-o", blob)
	_, err := output(command(ctx, p.with(args...)...))
	return err
}
