package paged

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/ftsblob/ftsblob/internal/guard"
	"github.com/ftsblob/ftsblob/internal/workers"
)

const (
	// maxBlobReads bounds the reads in flight for one open blob.
	maxBlobReads = 64
	// closePatience is how long closing waits for reads that take no notice of being cancelled.
	closePatience = time.Second
)

// ReadFunc returns exactly the bytes of a span of a far blob, in memory of their own.
type ReadFunc func(ctx context.Context, span Span) ([]byte, error)

// origin is a far blob with the reads of it that are under way. Each read has a goroutine
// of its own, so whoever waits for it can give up alone. No lock is held around one.
type origin struct {
	read  ReadFunc
	size  int64
	cache *Cache
	key   blobKey
	reads *workers.Limit

	mu       sync.Mutex
	flights  []*flight
	isClosed bool
}

// flight is one read, which all who miss its bytes share.
type flight struct {
	Span
	cancel context.CancelFunc
	// The origin's lock guards these two.
	waiters   int
	isShunned bool

	done chan struct{}
	data []byte
	err  error
}

func (o *origin) block(start, size int64) blockKey { return blockKey{o.key, start, size} }

// flightOver needs the lock. It returns nil if there is none to join.
func (o *origin) flightOver(off int64) *flight {
	for _, f := range o.flights {
		if f.Start <= off && off < f.End && !f.isShunned {
			return f
		}
	}
	return nil
}

// lacks needs the lock. It reports whether a block is neither held nor on its way.
func (o *origin) lacks(start, size int64) bool {
	return !o.cache.keep(o.block(start, size)) && o.flightOver(start) == nil
}

// launch needs the lock. It starts to read whole blocks of a size. The read has the values
// of ctx, but lasts for as long as anyone waits for it.
func (o *origin) launch(ctx context.Context, span Span, blockBytes int64) *flight {
	f := &flight{Span: Span{span.Start, min(span.End, o.size)}, done: make(chan struct{})}
	ctx, f.cancel = context.WithCancel(context.WithoutCancel(ctx))
	if o.isClosed {
		f.cancel()
		f.err = ErrClosed
		close(f.done)
		return f
	}
	o.flights = append(o.flights, f)
	go func() {
		defer f.cancel()
		f.data, f.err = o.readInTurn(ctx, f.Span)
		if f.err == nil {
			o.cache.countRead(len(f.data))
			o.cache.put(o.block(f.Start, blockBytes), f.data)
		}
		o.land(f)
	}()
	return f
}

func (o *origin) readInTurn(ctx context.Context, span Span) (data []byte, err error) {
	if err := o.reads.Acquire(ctx); err != nil {
		return nil, err
	}
	defer o.reads.Release()
	if err := o.cache.reads.Acquire(ctx); err != nil {
		return nil, err
	}
	// A read that goes on though it is cancelled may have stalled, and must not hold up other blobs.
	release := sync.OnceFunc(o.cache.reads.Release)
	defer release()
	stop := context.AfterFunc(ctx, release)
	defer stop()
	if err := ctx.Err(); err != nil { // Acquire may succeed all the same
		return nil, err
	}
	err = guard.Call("reading a blob", func() (err error) {
		data, err = o.read(ctx, span)
		return err
	})
	return data, err
}

func (o *origin) land(f *flight) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flights = slices.DeleteFunc(o.flights, func(other *flight) bool { return other == f })
	if f.err != nil && o.isClosed {
		f.err = ErrClosed
	}
	close(f.done)
}

// await takes flights that count the caller among their waiters. It returns once all have
// landed, one has failed, or ctx ends.
func (o *origin) await(ctx context.Context, flights ...*flight) error {
	defer o.leave(flights)
	for _, f := range flights {
		select {
		case <-f.done:
			if f.err != nil {
				return f.err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// leave ends the flights that nobody else waits for. Newcomers shun the others too: one that
// was given up on may have stalled, and a stream of queries would keep it alive for good.
func (o *origin) leave(flights []*flight) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, f := range flights {
		f.isShunned = true
		f.waiters--
		if f.waiters == 0 {
			f.cancel()
		}
	}
}

// close cancels all reads. It waits for them, since the caller may free their source next. But
// it does not wait long: a read that has stalled may end only when that source is closed.
func (o *origin) close() error {
	o.cache.open.Add(-1)
	o.mu.Lock()
	o.isClosed = true
	flights := slices.Clone(o.flights)
	o.mu.Unlock()
	for _, f := range flights {
		f.cancel()
	}
	patience := time.After(closePatience)
	for _, f := range flights {
		select {
		case <-f.done:
		case <-patience:
			return nil
		}
	}
	return nil
}
