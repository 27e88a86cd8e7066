//go:build linux

package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
	"time"
)

const (
	mib       = 1 << 20
	plentyMiB = 8 << 10
)

type build struct {
	input, format, output string
	flags                 []string
}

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
	cmd.Args = append(cmd.Args, b.flags...)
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
