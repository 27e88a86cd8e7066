package format

import "sync/atomic"

// Lazy holds a value that is loaded at its first use. Unlike sync.OnceValues it forgets a
// failure, since a read from far away may work the next time. And nobody waits for another's
// load, which may stall: those who come meanwhile load it too.
type Lazy[T any] struct{ value atomic.Pointer[T] }

// Get returns the value, and loads it if need be. All callers get the same one.
func (l *Lazy[T]) Get(load func() (*T, error)) (*T, error) {
	if v := l.value.Load(); v != nil {
		return v, nil
	}
	v, err := load()
	if err != nil {
		return nil, err
	}
	l.value.CompareAndSwap(nil, v)
	return l.value.Load(), nil
}

// Peek returns the value if it is loaded, and otherwise nil.
func (l *Lazy[T]) Peek() *T { return l.value.Load() }
