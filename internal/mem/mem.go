// Package mem allocates the builder's large arrays outside the Go heap, where
// the platform allows it. Freeing one returns its pages at once, so a memory
// budget holds without help from the garbage collector.
//
// [Make] gives a plain slice, [Grow] enlarges it, and [Free] releases it.
// The element type must hold no pointers, and a slice must be grown and freed
// with the start and capacity that it was given.
package mem

import "reflect"

const (
	// Smaller arrays stay on the heap: a system call would cost more.
	minMappedBytes = 128 << 10
	hugePageBytes  = 2 << 20
)

// Make returns n zeroed values.
func Make[T any](n int) []T {
	return Grow[T](nil, n)[:n]
}

// Grow returns s with the given capacity, and frees the old array.
func Grow[T any](s []T, capacity int) []T { return grow(s, capacity, true) }

// GrowSparingly is Grow for an array that may never fill. It asks for no huge pages,
// which are quicker, but become resident as a whole with their first byte.
func GrowSparingly[T any](s []T, capacity int) []T { return grow(s, capacity, false) }

func grow[T any](s []T, capacity int, hugePages bool) []T {
	if capacity*SizeOf[T]() >= minMappedBytes {
		if grown := remap(s, capacity, hugePages); grown != nil {
			return grown
		}
	}
	grown := append(make([]T, 0, capacity), s...)
	Free(&s)
	return grown
}

// Free releases the array of *s, and sets *s to nil.
func Free[T any](s *[]T) {
	if Bytes(*s) >= minMappedBytes {
		unmap(*s)
	}
	*s = nil
}

// NextCapacity returns a capacity to grow s to so that it holds at least need
// values. Large ones fill whole huge pages.
func NextCapacity[T any](s []T, need int) int {
	size := SizeOf[T]()
	if want := max(need, 2*cap(s)); want*size <= hugePageBytes {
		return want
	}
	pages := (max(need, cap(s)+cap(s)/4)*size + hugePageBytes - 1) / hugePageBytes
	return pages * hugePageBytes / size
}

// Bytes returns the memory that s holds.
func Bytes[T any](s []T) int { return cap(s) * SizeOf[T]() }

// SizeOf returns the memory that one T takes.
func SizeOf[T any]() int { return int(reflect.TypeFor[T]().Size()) }
