package mem

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGrowKeepsValuesFromHeapToMapping(t *testing.T) {
	type triple [3]uint32
	var s []triple
	for i := range uint32(1 << 20) {
		if len(s) == cap(s) {
			s = Grow(s, NextCapacity(s, len(s)+1))
		}
		s = append(s, triple{i, 1, i})
	}
	for i, got := range s {
		if got != (triple{uint32(i), 1, uint32(i)}) {
			t.Fatalf("value %d is %v", i, got)
		}
	}
	Free(&s)
	require.Nil(t, s)
}

func TestMakeZeroes(t *testing.T) {
	for _, n := range []int{0, 1, 1 << 20} {
		s := Make[uint64](n)
		require.Equal(t, make([]uint64, n), s)
		Free(&s)
	}
}
