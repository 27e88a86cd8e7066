package format

import (
	"sync"
	"sync/atomic"
)

// Lazy holds a value that is loaded at its first use, by one goroutine. Unlike
// sync.OnceValues it forgets a failure, since a read from far away may work the
// next time.
type Lazy[T any] struct {
	value atomic.Pointer[T]
	mu    sync.Mutex
}

// Get returns the value, and loads it if need be.
func (l *Lazy[T]) Get(load func() (*T, error)) (*T, error) {
	if v := l.value.Load(); v != nil {
		return v, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if v := l.value.Load(); v != nil {
		return v, nil
	}
	v, err := load()
	if err != nil {
		return nil, err
	}
	l.value.Store(v)
	return v, nil
}

// Peek returns the value if it is loaded, and otherwise nil.
func (l *Lazy[T]) Peek() *T { return l.value.Load() }
