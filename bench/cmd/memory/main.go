//go:build linux

// Command memory holds the peak RSS of ftsblob build against its promise, and
// prints a table. It exits with 1 if a build takes too much, or gives other bytes
// than one with plenty of memory.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"
)

const (
	mib       = 1 << 20
	plentyMiB = 8 << 10
)

var (
	program = flag.String("ftsblob", "bin/ftsblob", "the `program` to measure")
	folder  = flag.String("corpora-dir", defaultFolder(), "the `folder` that keeps the corpora")
	small   = flag.Bool("small", false, "measure small corpora at the least budget, in a few seconds")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	work, err := os.MkdirTemp("", "ftsblob-memory")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	inputs := fullInputs
	budgets := []int64{32, 64, 256}
	if *small {
		inputs = smallInputs
		budgets = []int64{16}
		*folder = work
	}

	header, rule := "| corpus | format |", "| --- | --- |"
	for _, budget := range budgets {
		header += fmt.Sprintf(" %d MiB |", budget)
		rule += " ---: |"
	}
	fmt.Printf("Peak RSS in MiB, of the most allowed, and wall time.\n\n%s\n%s\n", header, rule)
	var failures error
	for _, in := range inputs {
		path, largest, err := in.prepare(*folder)
		if err != nil {
			return err
		}
		for _, format := range []string{"compact", "infino"} {
			b := build{input: path, format: format, output: filepath.Join(work, "out.fts")}
			fmt.Printf("| %s | %s |", in.name, format)
			failures = errors.Join(failures, b.printRow(budgets, largest))
		}
	}
	return failures
}

type build struct{ input, format, output string }

type result struct {
	peak int64
	took time.Duration
	sum  [sha256.Size]byte
}

func (b build) printRow(budgets []int64, largestDocument int64) (failures error) {
	defer fmt.Println()
	want, err := b.run(plentyMiB)
	if err != nil {
		return err
	}
	for _, budget := range budgets {
		got, err := b.run(budget)
		if err != nil {
			return err
		}
		allowed := budget*mib*5/4 + 32*mib + 3*largestDocument
		fmt.Printf(" %d of %d, %.1f s |", got.peak/mib, allowed/mib, got.took.Seconds())
		if got.peak > allowed {
			failures = errors.Join(failures, fmt.Errorf("%+v at %d MiB: over the limit", b, budget))
		}
		if got.sum != want.sum {
			failures = errors.Join(failures, fmt.Errorf("%+v at %d MiB: other bytes", b, budget))
		}
	}
	return failures
}

func (b build) run(budgetMiB int64) (r result, err error) {
	cmd := exec.Command(*program, "build", b.input, "-o", b.output, "--format", b.format, "--memory", fmt.Sprint(budgetMiB, "MiB"))
	start := time.Now()
	if output, err := cmd.CombinedOutput(); err != nil {
		return r, fmt.Errorf("%v: %w: %s", cmd, err, output)
	}
	r.took = time.Since(start)
	r.peak = 1024 * int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // 32 bits on some CPUs

	f, err := os.Open(b.output)
	if err != nil {
		return r, err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	hash.Sum(r.sum[:0])
	return r, err
}
