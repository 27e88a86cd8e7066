package pool

import (
	"context"
	"time"
)

const (
	// A loan that has not worked for so long may be recalled for any other.
	idleAfter = time.Second
	// Work that takes longer than a second, and one more for so many bytes of its loan,
	// is taken to be blocked. Sealing a lane is several times as fast.
	patientBytes = 16 << 20
	// Take recalls loans for up to one part in so many of what the pool lends.
	fairShare = 4
)

// Loan is some memory of a pool. A nil Loan, that of a nil Pool, gets all that it asks for.
type Loan struct {
	pool   *Pool
	held   int64
	worked time.Time

	// These are of its last offer.
	keeps    int64
	recalled chan struct{}
	due      time.Time // zero until it is recalled
}

// NewLoan returns one that holds nothing yet.
func (p *Pool) NewLoan() *Loan {
	if p == nil {
		return nil
	}
	return &Loan{pool: p}
}

// Take adds as many bytes as can be had, from least to most, and returns their number.
// It may wait for loans that it has recalled, until the context ends, so the caller must
// hold no worker.
func (l *Loan) Take(ctx context.Context, least, most int64) int64 {
	if l == nil {
		return most
	}
	p := l.pool
	wanted, limit := least, p.memory
	if fair := min(most, p.lendable/fairShare); fair > least {
		wanted, limit = fair, p.lendable
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.awaited += wanted
	for ctx.Err() == nil {
		wait := time.Until(p.recall(p.held+wanted-limit, func(*Loan) bool { return true }))
		if wait <= 0 {
			break
		}
		changed := p.changed
		p.mu.Unlock()
		select {
		case <-changed:
		case <-time.After(wait):
		case <-ctx.Done():
		}
		p.mu.Lock()
	}
	p.awaited -= wanted
	bytes := max(min(p.lendable-p.held, most), least)
	l.add(bytes)
	return bytes
}

// Borrow adds so many bytes if the pool has them, and never waits. If not, it recalls
// loans that are idle or much larger, so that a later try may do better.
func (l *Loan) Borrow(bytes int64) bool {
	if l == nil {
		return true
	}
	p := l.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	short := p.held + p.awaited + bytes - p.lendable
	if short <= 0 {
		l.add(bytes)
		return true
	}
	p.recall(short, func(other *Loan) bool {
		return other != l && (other.held > 2*(l.held+bytes) || time.Since(other.worked) > idleAfter)
	})
	return false
}

// Return gives back so many bytes.
func (l *Loan) Return(bytes int64) {
	if l == nil {
		return
	}
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	l.add(-bytes)
	l.pool.announce()
}

// Close gives back all. The loan may be used again.
func (l *Loan) Close() {
	if l == nil {
		return
	}
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	l.add(-l.held)
	l.pool.announce()
}

// Offer lets the pool recall what the loan holds beyond so many bytes, until Withdraw or
// the next Offer. It does so by closing the channel.
func (l *Loan) Offer(keeps int64) (recalled <-chan struct{}) {
	if l == nil {
		return nil
	}
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	l.keeps = keeps
	l.recalled = make(chan struct{})
	l.due = time.Time{}
	l.worked = time.Now()
	l.pool.offered[l] = true
	l.pool.announce()
	return l.recalled
}

// Withdraw ends an offer.
func (l *Loan) Withdraw() {
	if l == nil {
		return
	}
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	delete(l.pool.offered, l)
	l.pool.announce()
}

// Work runs work with one of the pool's workers, which it loses if it seems to be blocked.
func (l *Loan) Work(ctx context.Context, work func() error) error {
	if l == nil {
		return work()
	}
	l.pool.mu.Lock()
	l.worked = time.Now()
	patience := l.patience()
	l.pool.mu.Unlock()
	return l.pool.workers.DoPatiently(ctx, patience, work)
}

// The methods below need the pool's mu.

func (l *Loan) add(bytes int64) {
	l.held += bytes
	l.pool.held += bytes
	l.pool.peak = max(l.pool.peak, l.pool.held)
}

func (l *Loan) spare() int64 { return l.held - l.keeps }

func (l *Loan) patience() time.Duration { return time.Second * time.Duration(1+l.held/patientBytes) }
