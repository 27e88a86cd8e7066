package fts_test

import (
	"fmt"
	"io"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

type panickyWriter struct{}

func (panickyWriter) Write([]byte) (int, error) { panic("out of paper") }

func TestAPanicOnTheBuildersGoroutinesIsAnError(t *testing.T) {
	corpus := testindex.Lines(60_000, func(doc int) string {
		return fmt.Sprintf("a%d b%d c%d d%d e%d", doc%1999, doc%1997, doc%1993, doc%1987, doc%1979)
	})
	inSort := func(p fts.Progress) {
		if p.Phase == fts.PhaseSort && p.Done > 0 {
			panic("out of paper")
		}
	}
	for name, c := range map[string]struct {
		options fts.Options
		writer  io.Writer
	}{
		"writer":   {fts.Options{}, panickyWriter{}},
		"progress": {fts.Options{SpillThreshold: 1, Progress: inSort}, io.Discard},
		"logger":   {fts.Options{SpillThreshold: 2 << 20, Logger: slog.New(slog.NewTextHandler(panickyWriter{}, nil))}, io.Discard},
	} {
		c.options.Threads = 4
		b := corpus.Builder(t, c.options)
		err := corpus.Add(b)
		if err == nil {
			_, err = b.FinishTo(c.writer)
		}
		require.ErrorContains(t, err, "out of paper", name)
		require.NoError(t, b.Close())
	}
}
