//go:build unix

package testutil

import (
	"os"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// AtPageEdge returns n zeroed values followed by an unreadable page, so that a
// kernel which touches one byte too many crashes the test.
func AtPageEdge[T any](t testing.TB, n int) []T {
	page := os.Getpagesize()
	size := n * int(unsafe.Sizeof(*new(T)))
	edge := (size/page + 1) * page
	region, err := unix.Mmap(-1, 0, edge+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, unix.Munmap(region)) })
	require.NoError(t, unix.Mprotect(region[edge:], unix.PROT_NONE))
	return unsafe.Slice((*T)(unsafe.Pointer(&region[edge-size])), n)
}
