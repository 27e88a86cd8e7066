// Package retry tries a request again after a passing fault, and turns a stall into one.
package retry

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"
)

const (
	// Attempts is the usual limit. If one request in twenty fails, one in 10^13 fails so often.
	Attempts = 10

	firstPause   = 50 * time.Millisecond
	longestPause = 5 * time.Second
	// longestAsked bounds the pause that a server can ask for.
	longestAsked = time.Minute
)

// Tests may set these, which divide the pauses and the patience with a stall.
var (
	PauseSpeedup atomic.Int64
	StallSpeedup atomic.Int64
)

// Passing marks a fault that the next attempt may not meet.
type Passing struct {
	Err error
	// Pause is what the server asked for, if anything.
	Pause time.Duration
}

func (p Passing) Error() string { return p.Err.Error() }
func (p Passing) Unwrap() error { return p.Err }

// Backoff counts the faults in a row.
type Backoff struct {
	Limit  int
	faults int
}

// Reset is for when an attempt got somewhere.
func (b *Backoff) Reset() { b.faults = 0 }

// Wait pauses and returns nil if err is worth another attempt. Otherwise it returns the error to report.
func (b *Backoff) Wait(ctx context.Context, err error) error {
	passing, isPassing := errors.AsType[Passing](err)
	b.faults++
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !isPassing:
		return err
	case b.Limit <= 1:
		return passing.Err
	case b.faults >= b.Limit:
		return fmt.Errorf("%w (tried %d times)", passing.Err, b.faults)
	}
	const enoughDoublings = 10
	pause := min(firstPause<<min(b.faults-1, enoughDoublings), longestPause)
	pause = pause/2 + rand.N(pause/2) // so that requests which failed together do not return together
	pause = max(pause, min(passing.Pause, longestAsked))
	select {
	case <-time.After(sped(pause, &PauseSpeedup)):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Do calls attempt until it succeeds, fails for good, or has been called limit times.
func Do(ctx context.Context, limit int, attempt func() error) error {
	backoff := Backoff{Limit: limit}
	for {
		err := attempt()
		if err == nil {
			return nil
		}
		if err := backoff.Wait(ctx, err); err != nil {
			return err
		}
	}
}

func sped(d time.Duration, speedup *atomic.Int64) time.Duration {
	return d / time.Duration(max(speedup.Load(), 1))
}
