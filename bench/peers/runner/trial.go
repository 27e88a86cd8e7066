package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/ftsblob/ftsblob/bench/peers/internal/session"
)

// runTime is how long a run goes on starting passes.
const runTime = 300 * time.Millisecond

// A trial has several programs answer the lines of one file, in one mode.
type trial struct {
	rig      *rig
	file     string
	lines    []string
	kindOf   func(line string) string // nil if the lines have no kinds
	answers  map[string][]int64       // by program
	sessions []*session.Session
}

func (r *rig) newTrial(file string) (*trial, error) {
	text, err := os.ReadFile(file)
	lines := strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")
	return &trial{rig: r, file: file, lines: lines, answers: map[string][]int64{}}, err
}

// hold runs the trial as a contest, and checks that everyone gave the same answers.
func (t *trial) hold(ctx context.Context, c contest, contenders []contender) error {
	defer func() {
		for _, s := range t.sessions {
			_ = s.End() // a failure has shown in its pass
		}
	}()
	return t.rig.hold(ctx, c, contenders, t.checkAnswers)
}

// contender answers the lines from an index. If it has several modes that do the job, each line
// counts with the fastest.
func (t *trial) contender(p program, index prepared, modes ...string) contender {
	if p.missing == nil {
		p.missing = index.err
	}
	var s *session.Session
	return contender{name: p.name, subject: p.name == ours, program: p, run: func(ctx context.Context) (_ sample, err error) {
		if s == nil {
			if s, err = t.start(ctx, p, index.path); err != nil {
				return sample{}, err
			}
			if err := t.warmUp(s, modes, t.rig.warmUp.of(p.name)); err != nil {
				return sample{}, err
			}
		}
		best, err := t.bestPass(s, modes, runTime)
		if err != nil {
			return sample{}, err
		}
		t.answers[p.name] = best.Answers
		return t.means(best.Nanoseconds, index.storedBytes), nil
	}}
}

func (t *trial) start(ctx context.Context, p program, index string) (*session.Session, error) {
	cmd, err := pinned(ctx, 1, p.with("search", index))
	if err != nil {
		return nil, err
	}
	s, err := session.Start(cmd, t.rig.limit.of(p.name))
	if err == nil {
		t.sessions = append(t.sessions, s)
	}
	return s, err
}

// warmUp makes passes in spells, until one is hardly faster than the one before. How long a JIT
// compiler needs depends on the machine, and it shares its CPU with the searches.
func (t *trial) warmUp(s *session.Session, modes []string, spell time.Duration) error {
	const leastGain = 1.05
	for before := math.Inf(1); ; {
		best, err := t.bestPass(s, modes, spell)
		if err != nil {
			return err
		}
		mean := t.means(best.Nanoseconds, 0).Wall
		if before <= mean*leastGain {
			return nil
		}
		before = mean
	}
}

// bestPass makes passes for a while, and at least one in each mode. It keeps each line's least time.
func (t *trial) bestPass(s *session.Session, modes []string, while time.Duration) (session.Pass, error) {
	var best session.Pass
	for start := time.Now(); best.Answers == nil || time.Since(start) < while; {
		for _, mode := range modes {
			next, err := s.Pass(mode, t.file, len(t.lines))
			if err != nil {
				return session.Pass{}, err
			}
			if best.Answers == nil {
				best = next
			}
			if !slices.Equal(next.Answers, best.Answers) {
				return session.Pass{}, fmt.Errorf("the answers changed in a pass of %s", mode)
			}
			for i, took := range next.Nanoseconds {
				best.Nanoseconds[i] = min(best.Nanoseconds[i], took)
			}
		}
	}
	return best, nil
}

// means gives the mean time of all lines, and of those of each kind.
func (t *trial) means(nanoseconds []int64, bytes int64) sample {
	s := sample{Bytes: bytes, Kinds: map[string]float64{}}
	counts := map[string]float64{}
	for i, line := range t.lines {
		seconds := time.Duration(nanoseconds[i]).Seconds()
		s.Wall += seconds / float64(len(t.lines))
		if t.kindOf != nil {
			s.Kinds[t.kindOf(line)] += seconds
			counts[t.kindOf(line)]++
		}
	}
	for kind, count := range counts {
		s.Kinds[kind] /= count
	}
	return s
}

// checkAnswers compares everyone's answer to each line with tantivy's.
func (t *trial) checkAnswers(c *contest) {
	want, ok := t.answers["tantivy"]
	if !ok || len(t.answers) == 1 {
		return
	}
	for _, e := range c.Entries {
		var wrong []string
		for i, got := range t.answers[e.Name] {
			if got != want[i] {
				wrong = append(wrong, fmt.Sprintf("%d for `%s`, not %d", got, t.lines[i], want[i]))
			}
		}
		if len(wrong) > 0 {
			c.Problems = append(c.Problems, fmt.Sprintf("%s differs from tantivy in %d answers, such as %s", e.Name, len(wrong), wrong[0]))
		}
	}
	if len(c.Problems) == 0 {
		c.Checked = fmt.Sprintf("%d equal", len(want))
	}
}
