package fts_test

import (
	"bytes"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// unclosed returns a builder that no test will close, whose lanes run and have spilled.
func unclosed(t *testing.T, o fts.Options) *fts.Builder {
	o.Threads = 4
	o.SpillThreshold = 1
	o.Partitions = 1
	b, err := fts.NewBuilder(t.Context(), o)
	require.NoError(t, err)
	require.NoError(t, wordy.Register(b))
	require.NoError(t, wordy.Add(b))
	require.NoError(t, b.AddDoc(0, wordy.Documents, bytes.Repeat([]byte("long "), 1<<20)))
	return b
}

func TestAForgottenBuilderIsClosed(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	files := testutil.OpenFiles()
	b := unclosed(t, fts.Options{})
	require.Greater(t, runtime.NumGoroutine(), goroutines)
	runtime.KeepAlive(b)
	testutil.CollectUntil(t, func() bool { return runtime.NumGoroutine() <= goroutines && testutil.OpenFiles() <= files })
}

func TestABuilderIsNotClosedDuringItsLastCall(t *testing.T) {
	b := unclosed(t, fts.Options{})
	want, _, err := b.Finish()
	require.NoError(t, err)

	var got bytes.Buffer
	collect := func(fts.Progress) {
		runtime.GC()
		time.Sleep(time.Millisecond) // for a cleanup to do its harm
	}
	_, err = unclosed(t, fts.Options{Progress: collect}).FinishTo(&got)
	require.NoError(t, err)
	require.True(t, bytes.Equal(want, got.Bytes()))
}
