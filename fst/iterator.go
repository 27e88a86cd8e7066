package fst

import (
	"fmt"
	"slices"
)

// Iterator visits keys in byte order. It is not safe for concurrent use.
type Iterator struct {
	loader loader
	path   []step
	key    []byte
	value  uint64
	seen   uint64
	err    error
}

// step is a node on the way to the current key.
type step struct {
	node
	copied []byte
	sum    uint64 // of the outputs that lead to it
	next   int    // the transition to take next; -1 for the node's own key
}

// Seek returns an iterator that stands before the first key not below from.
func (r *Reader) Seek(from []byte) *Iterator {
	it := &Iterator{loader: loader{Reader: r}}
	it.push(r.root, 0)
	for _, c := range from {
		if it.err != nil {
			break
		}
		top := &it.path[len(it.path)-1]
		var found bool
		top.next, found = top.search(c)
		if !found {
			break
		}
		it.descend(top)
	}
	return it
}

// Next moves to the next key, and reports whether there is one.
func (it *Iterator) Next() bool {
	for it.err == nil && len(it.path) > 0 {
		depth := len(it.path) - 1
		top := &it.path[depth]
		switch {
		case top.next < 0:
			top.next = 0
			if top.final {
				return it.yield(top)
			}
		case top.next < top.count:
			it.descend(top)
		default:
			it.path = it.path[:depth]
		}
	}
	return false
}

// Key returns the current key, which must not be changed, and is valid until the
// next call of Next.
func (it *Iterator) Key() []byte { return it.key }

// Value returns the current key's value.
func (it *Iterator) Value() uint64 { return it.value }

// Err returns the error that ended the iteration.
func (it *Iterator) Err() error { return it.err }

func (it *Iterator) yield(top *step) bool {
	it.seen++
	if it.seen > it.loader.keys {
		it.err = fmt.Errorf("%w: more than the %d keys it declares", ErrCorrupt, it.loader.keys)
		return false
	}
	it.value = top.sum + top.finalOutput()
	return true
}

func (it *Iterator) descend(top *step) {
	i := top.next
	top.next++
	if i > 0 && top.input(i) <= top.input(i-1) {
		it.err = fmt.Errorf("%w: transitions out of order at %d", ErrCorrupt, top.start)
		return
	}
	it.key = append(it.key[:len(it.path)-1], top.input(i))
	address, output := top.follow(i)
	it.push(address, top.sum+output)
}

func (it *Iterator) push(address int64, sum uint64) {
	it.path = slices.Grow(it.path, 1)[:len(it.path)+1]
	s := &it.path[len(it.path)-1]
	s.sum = sum
	s.next = -1
	it.err = it.loader.load(&s.node, address)
	if it.err == nil && it.loader.src != nil {
		s.copied = append(s.copied[:0], s.body...) // its page may be evicted
		s.body = s.copied
	}
}
