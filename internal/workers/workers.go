// Package workers limits how many goroutines do heavy work at once.
//
// A goroutine holds a worker around a bounded piece of work that waits for nothing
// else: no channel, no second worker, and no io.Writer of the caller's. So whoever
// waits for a worker gets one soon, in the order of asking. Work that cannot promise
// this goes through DoPatiently.
package workers

import (
	"context"
	"time"
)

// Limit is a number of workers. A nil Limit has any number.
type Limit struct{ busy chan struct{} }

// New returns a limit of n workers, which must be one or more.
func New(n int) *Limit { return &Limit{busy: make(chan struct{}, n)} }

// Acquire waits for a worker, which Release gives back. If the context ends first, it
// returns that error, and holds none.
func (l *Limit) Acquire(ctx context.Context) error {
	if l == nil {
		return nil
	}
	select {
	case l.busy <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Release gives back a worker. Any goroutine may do so.
func (l *Limit) Release() {
	if l != nil {
		<-l.busy
	}
}

// Do runs work with a worker, unless the context ends first.
func (l *Limit) Do(ctx context.Context, work func() error) error {
	if err := l.Acquire(ctx); err != nil {
		return err
	}
	defer l.Release()
	return work()
}

// DoPatiently is Do for work that calls code which may block, such as an analyzer. After
// so much time, the work goes on without its worker.
func (l *Limit) DoPatiently(ctx context.Context, patience time.Duration, work func() error) error {
	if l == nil {
		return work()
	}
	if err := l.Acquire(ctx); err != nil {
		return err
	}
	blocked := time.AfterFunc(patience, l.Release)
	defer func() {
		if blocked.Stop() {
			l.Release()
		}
	}()
	return work()
}
