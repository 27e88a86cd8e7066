// Package pool is the inside of a blob.Pool: the memory and the workers that builders
// and merges share.
//
// Whatever holds memory has a [Loan]. It takes the little that it cannot work without,
// which is never refused, and borrows the rest while the pool is less than three
// quarters full. The last quarter is so kept for newcomers. A pool that is short recalls
// the loans that are on offer, which are those of lanes. Nobody waits for memory that
// was not recalled, nor for long, so members cannot deadlock.
package pool

import (
	"cmp"
	"sync"
	"time"

	"github.com/ftsblob/ftsblob/internal/workers"
)

// Pool is safe for concurrent use. A nil Pool limits nothing.
type Pool struct {
	workers          *workers.Limit
	threads          int
	memory, lendable int64

	mu         sync.Mutex
	held, peak int64
	awaited    int64 // by those who wait for recalled loans
	offered    map[*Loan]bool
	// changed is closed, and replaced, when there is no more reason to wait for a loan.
	changed chan struct{}
}

// New returns a pool of so many bytes and workers.
func New(memory int64, threads int) *Pool {
	return &Pool{
		workers:  workers.New(threads),
		threads:  threads,
		memory:   memory,
		lendable: memory / 4 * 3,
		offered:  map[*Loan]bool{},
		changed:  make(chan struct{}),
	}
}

// Workers returns the limit on the members' heavy work.
func (p *Pool) Workers() *workers.Limit {
	if p == nil {
		return nil
	}
	return p.workers
}

// Bound lowers a member's own limits to what the pool can give it. Zero asks for all that.
func (p *Pool) Bound(memory int64, threads int) (int64, int) {
	if p == nil {
		return memory, threads
	}
	return min(cmp.Or(memory, p.lendable), p.lendable), min(cmp.Or(threads, p.threads), p.threads)
}

// Held returns the bytes of all loans, and the most that they ever had.
func (p *Pool) Held() (now, peak int64) {
	if p == nil {
		return 0, 0
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.held, p.peak
}

// recall asks for the largest of the loans that may be asked, until so many bytes are on
// their way back. It returns until when it is worth waiting for them. It needs mu.
func (p *Pool) recall(bytes int64, mayAsk func(*Loan) bool) (until time.Time) {
	now := time.Now()
	for bytes > 0 {
		var coming int64
		var largest *Loan
		for l := range p.offered {
			switch {
			case l.due.After(now):
				coming += l.spare()
				if l.due.After(until) {
					until = l.due
				}
			case !l.due.IsZero(), l.spare() <= 0, !mayAsk(l): // the first is overdue
			case largest == nil || l.spare() > largest.spare():
				largest = l
			}
		}
		if coming >= bytes || largest == nil {
			break
		}
		largest.due = now.Add(largest.patience())
		close(largest.recalled)
	}
	return until
}

// announce wakes those who wait. It needs mu.
func (p *Pool) announce() {
	if p.awaited > 0 {
		close(p.changed)
		p.changed = make(chan struct{})
	}
}
