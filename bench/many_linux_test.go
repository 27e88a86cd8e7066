package bench

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/bench/internal/corpus"
	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
)

const mib = 1 << 20

// BenchmarkTwentyBuilders feeds them in turn from one goroutine, and then finishes them.
// It reports by how much the resident size has grown before the finish, and at its peak.
func BenchmarkTwentyBuilders(b *testing.B) {
	const linesPerMB = 10_000
	for _, c := range []struct{ mb, threads, poolMiB int }{
		{1, 2, 0}, {1, 8, 0}, {1, 8, 256}, {1, 8, 64},
		{10, 8, 0}, {10, 8, 256}, {10, 8, 64},
	} {
		b.Run(fmt.Sprintf("MB=%d/threads=%d/pool=%d", c.mb, c.threads, c.poolMiB), func(b *testing.B) {
			lines := generate(b, corpus.Logs, c.mb*linesPerMB)
			b.SetBytes(0)
			o := fts.Options{Threads: c.threads}
			if c.poolMiB > 0 {
				var err error
				o.Pool, err = blob.NewPool(int64(c.poolMiB)*mib, c.threads)
				require.NoError(b, err)
			}
			for b.Loop() {
				measureTwenty(b, o, lines)
			}
		})
	}
}

func measureTwenty(b *testing.B, o fts.Options, lines [][]byte) {
	b.StopTimer()
	debug.FreeOSMemory()
	debug.FreeOSMemory() // a sync.Pool outlives one collection
	const resetPeak = "5"
	require.NoError(b, os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0))
	before := statusMiB(b, "VmRSS")
	b.StartTimer()

	builders := make([]*fts.Builder, 20)
	for i := range builders {
		builders[i] = newBuilder(b, o)
	}
	for doc, line := range lines {
		for _, builder := range builders {
			if err := builder.AddDoc(0, uint32(doc), line); err != nil {
				b.Fatal(err)
			}
		}
	}
	time.Sleep(100 * time.Millisecond) // for the lanes to take in what is queued
	b.ReportMetric(statusMiB(b, "VmRSS")-before, "resident-MiB")
	for _, builder := range builders {
		finish(b, builder, nil, io.Discard)
		require.NoError(b, builder.Close())
	}
	b.ReportMetric(statusMiB(b, "VmHWM")-before, "peak-MiB")
	if _, peak := o.Pool.Held(); peak > 0 {
		b.ReportMetric(float64(peak)/mib, "charged-MiB")
	}
}

func statusMiB(b *testing.B, field string) float64 {
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(b, err)
	_, rest, _ := bytes.Cut(status, []byte(field+":"))
	var kib float64
	_, err = fmt.Sscan(string(rest), &kib)
	require.NoError(b, err)
	return kib / 1024
}
