package main

import (
	"bytes"
	"runtime/trace"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func traced(t *testing.T, region string) *times {
	var out bytes.Buffer
	require.NoError(t, trace.Start(&out))
	var working sync.WaitGroup
	working.Go(func() { trace.WithRegion(t.Context(), region, func() { _ = bytes.Repeat([]byte("x"), 1<<20) }) })
	working.Wait()
	trace.Stop()
	times, err := measure(&out)
	require.NoError(t, err)
	return times
}

func TestOnlyRegionsNamedSerialAreStepsInOrder(t *testing.T) {
	require.Positive(t, traced(t, "serial").inOrder)
	other := traced(t, "other")
	require.Zero(t, other.inOrder)
	require.Positive(t, other.parallel)
}
