//go:build !purego

package prefetch

import "unsafe"

// Each fetches the values at some places. A place past the end does no harm.
func Each[T any](values []T, places []uint32) {
	var value T
	each(unsafe.Pointer(unsafe.SliceData(values)), unsafe.Sizeof(value), places)
}

//go:noescape
func each(values unsafe.Pointer, size uintptr, places []uint32)
