package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/ftsblob/ftsblob/bench/peers/internal/machine"
)

// Linux counts a peak resident size in KiB.
const bytesPerKiB = 1024

var errOverLimit = errors.New("over the time limit")

// timed runs a program on as many CPUs as it has threads, so that no collector, compiler or
// reader gets a core for free. Its scratch files go to a folder that is removed afterwards.
func (r *rig) timed(ctx context.Context, p program, threads int, args ...string) (sample, []byte, error) {
	scratch, err := os.MkdirTemp(r.work, "scratch-")
	if err != nil {
		return sample{}, nil, err
	}
	defer os.RemoveAll(scratch)
	ctx, cancel := context.WithTimeoutCause(ctx, r.limit.of(p.name), errOverLimit)
	defer cancel()

	cmd, err := pinned(ctx, threads, p.with(args...))
	if err != nil {
		return sample{}, nil, err
	}
	cmd.Env = append(os.Environ(), "TMPDIR="+scratch)
	start := time.Now()
	stdout, err := output(cmd)
	wall := time.Since(start)
	if err != nil {
		return sample{}, nil, cmp.Or(context.Cause(ctx), err)
	}
	state := cmd.ProcessState
	return sample{
		Wall:    wall.Seconds(),
		CPU:     (state.UserTime() + state.SystemTime()).Seconds(),
		PeakRSS: state.SysUsage().(*syscall.Rusage).Maxrss * bytesPerKiB,
	}, stdout, nil
}

// pinned returns a command that may use only so many CPUs.
func pinned(ctx context.Context, cpus int, argv []string) (*exec.Cmd, error) {
	list, err := machine.CPUList(cpus)
	return command(ctx, append([]string{"taskset", "--cpu-list", list}, argv...)...), err
}

func command(ctx context.Context, argv ...string) *exec.Cmd {
	return exec.CommandContext(ctx, argv[0], argv[1:]...)
}

// output returns what a command prints. If it fails, the error holds all that it said.
func output(cmd *exec.Cmd) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s%s", filepath.Base(cmd.Path), err, stdout, &stderr)
	}
	return stdout, nil
}

// firstLine keeps enough of an error for a table cell. The log has the rest.
func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
