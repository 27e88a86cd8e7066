package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"syscall"
)

// A contender is one way of doing a contest's job.
type contender struct {
	name    string
	subject bool
	program program
	run     func(context.Context) (sample, error)
}

func (c contender) asSubject() contender {
	c.subject = true
	return c
}

// hold runs a contest, checks it and saves it, so that an interrupted measurement keeps what it has.
func (r *rig) hold(ctx context.Context, c contest, contenders []contender, checks ...func(*contest)) error {
	if err := r.alternate(ctx, &c, contenders); err != nil {
		return err
	}
	for _, check := range checks {
		check(&c)
	}
	r.results.Contests = append(r.results.Contests, c)
	return r.results.save(filepath.Join(r.out, "results.json"))
}

// alternate runs the contenders in turn, round after round, so that a slow spell of the machine
// falls on all of them. One that fails or passes its limit is not run again.
func (r *rig) alternate(ctx context.Context, c *contest, contenders []contender) error {
	syscall.Sync() // or the first to sync would pay for writing a fresh corpus
	rounds := 0
	for _, who := range contenders {
		e := entry{Name: who.name, Subject: who.subject}
		if who.program.missing != nil {
			e.Absent = "missing (" + firstLine(who.program.missing) + ")"
		}
		c.Entries = append(c.Entries, e)
		rounds = max(rounds, r.runs.of(who.program.name))
	}
	for round := range rounds {
		for i, who := range contenders {
			e := &c.Entries[i]
			if round >= r.runs.of(who.program.name) || e.Absent != "" || e.OverLimit > 0 {
				continue
			}
			s, err := who.run(ctx)
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case err == nil:
				e.Samples = append(e.Samples, s)
			case errors.Is(err, errOverLimit), errors.Is(err, os.ErrDeadlineExceeded):
				e.Samples = nil
				e.OverLimit = r.limit.of(who.program.name).Seconds()
			default:
				e.Samples = nil
				e.Absent = "failed"
				c.Problems = append(c.Problems, who.name+" failed: "+firstLine(err))
			}
			if err != nil {
				log.Printf("%s: %s: %v", c.heading(), who.name, err)
			} else {
				log.Printf("%s: %s: %.3g s", c.heading(), who.name, s.Wall)
			}
		}
	}
	return nil
}

// checkCounts makes sure that every run indexed the same documents and terms.
func (c *contest) checkCounts() {
	var first string
	var want sample
	for _, e := range c.Entries {
		for _, got := range e.Samples {
			if first == "" {
				first = e.Name
				want = got
			}
			if got.Documents != want.Documents || got.Terms != want.Terms {
				c.Problems = append(c.Problems, fmt.Sprintf("%s has %d documents and %d terms, but %s has %d and %d",
					e.Name, got.Documents, got.Terms, first, want.Documents, want.Terms))
				break
			}
		}
	}
	if first != "" && len(c.Problems) == 0 {
		c.Checked = fmt.Sprintf("Every index has %d documents and %d terms.", want.Documents, want.Terms)
	}
}
