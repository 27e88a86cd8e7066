//go:build !purego && !race

package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// GrowsInPlace reports whether Grow does without holding both arrays at once.
const GrowsInPlace = true

// remap returns nil if the system has no mapping to give.
func remap[T any](s []T, capacity int, hugePages bool) []T {
	size := capacity * SizeOf[T]()
	// Both calls refuse memory that they did not map, such as the heap's.
	region, err := unix.Mremap(asBytes(s), size, unix.MREMAP_MAYMOVE)
	if err != nil {
		region, err = unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
		if err != nil {
			return nil
		}
		copy(region, asBytes(s))
		unmap(s)
	}
	if hugePages {
		_ = unix.Madvise(region, unix.MADV_HUGEPAGE) // only a hint
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&region[0])), capacity)[:len(s)]
}

func unmap[T any](s []T) {
	_ = unix.Munmap(asBytes(s))
}

func asBytes[T any](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), Bytes(s))
}
