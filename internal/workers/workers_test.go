package workers

import (
	"context"
	"io"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAtMostSoManyWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for limit, want := range map[*Limit]int{New(1): 1, New(3): 3, nil: 10} {
			var started atomic.Int32
			finish := make(chan struct{})
			for range 10 {
				go func() {
					assert.Equal(t, io.EOF, limit.Do(t.Context(), func() error {
						started.Add(1)
						<-finish
						return io.EOF
					}))
				}()
			}
			synctest.Wait()
			assert.EqualValues(t, want, started.Load())
			close(finish)
			synctest.Wait()
			assert.EqualValues(t, 10, started.Load())
		}
	})
}

func TestWaitingEndsWithTheContext(t *testing.T) {
	limit := New(1)
	require.NoError(t, limit.Acquire(t.Context()))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, limit.Do(ctx, nil), context.Canceled)
	limit.Release()
	assert.Empty(t, limit.busy)
}
