package blob

import (
	"sync"
	"sync/atomic"
)

// lazy holds a value that is loaded at its first use, by one goroutine. Unlike
// sync.OnceValues it forgets a failure, since a read from far away may work the
// next time.
type lazy[T any] struct {
	value atomic.Pointer[T]
	mu    sync.Mutex
}

func (l *lazy[T]) get(load func() (*T, error)) (*T, error) {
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
