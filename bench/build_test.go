// Package bench measures whole builds and merges. Each kernel's benchmark is in
// the kernel's own package.
package bench

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/bench/internal/corpus"
	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

var formats = []blob.Format{blob.Compact, blob.Infino}

func generate(b *testing.B, write func(io.Writer, int) error, docs int) (lines [][]byte) {
	var text bytes.Buffer
	require.NoError(b, write(&text, docs))
	b.SetBytes(int64(text.Len()))
	b.ReportAllocs()
	return slices.Collect(bytes.Lines(text.Bytes()))
}

func newBuilder(b *testing.B, o fts.Options) *fts.Builder {
	builder, err := fts.NewBuilder(b.Context(), o)
	require.NoError(b, err)
	_, err = builder.RegisterColumn(fts.Column{Name: "body", Analyzer: analysis.ASCII()})
	require.NoError(b, err)
	return builder
}

func finish(b *testing.B, builder *fts.Builder, lines [][]byte, w io.Writer) fts.Stats {
	for doc, line := range lines {
		if err := builder.AddDoc(0, uint32(doc), line); err != nil {
			b.Fatal(err)
		}
	}
	stats, err := builder.FinishTo(w)
	require.NoError(b, err)
	return stats
}

func build(b *testing.B, o fts.Options, lines [][]byte, w io.Writer) fts.Stats {
	builder := newBuilder(b, o)
	defer builder.Close()
	return finish(b, builder, lines, w)
}

func BenchmarkBuild(b *testing.B) {
	for _, path := range []struct {
		name    string
		write   func(io.Writer, int) error
		docs    int
		options fts.Options
		ran     func(fts.Stats) bool
	}{
		{"ram", corpus.Zipf, 20_000, fts.Options{}, func(s fts.Stats) bool { return s.SpilledBytes == 0 }},
		{"spilled", corpus.Zipf, 20_000, fts.Options{SpillThreshold: 1 << 20}, func(s fts.Stats) bool { return s.SpilledBytes > 0 }},
		{"external-merge", corpus.Zipf, 20_000, fts.Options{SpillThreshold: 1 << 20, Partitions: 8, MaxPartitionBytes: 256 << 10},
			func(s fts.Stats) bool { return s.MergedPartitions > 0 }},
		{"sealed-runs", corpus.Logs, 200_000, fts.Options{Memory: blob.MinMemory}, func(s fts.Stats) bool { return s.Runs > 0 }},
	} {
		for _, path.options.Format = range formats {
			b.Run(fmt.Sprintf("%s/%v", path.name, path.options.Format), func(b *testing.B) {
				lines := generate(b, path.write, path.docs)
				for b.Loop() {
					require.True(b, path.ran(build(b, path.options, lines, io.Discard)))
				}
			})
		}
	}
}

func BenchmarkTenDocuments(b *testing.B) {
	b.Run("new", func(b *testing.B) {
		lines := generate(b, corpus.Logs, 10)
		for b.Loop() {
			build(b, fts.Options{}, lines, io.Discard)
		}
	})
	b.Run("reset", func(b *testing.B) {
		lines := generate(b, corpus.Logs, 10)
		builder := newBuilder(b, fts.Options{})
		defer builder.Close()
		for b.Loop() {
			finish(b, builder, lines, io.Discard)
			require.NoError(b, builder.Reset(b.Context()))
		}
	})
}

func BenchmarkMerge(b *testing.B) {
	for _, format := range formats {
		b.Run(format.String(), func(b *testing.B) {
			var inputs []blob.MergeInput
			for lines := range slices.Chunk(generate(b, corpus.Zipf, 64_000), 4000) {
				var data bytes.Buffer
				build(b, fts.Options{Format: format}, lines, &data)
				r, err := blob.FromBytes(data.Bytes())
				require.NoError(b, err)
				inputs = append(inputs, blob.MergeInput{Reader: r})
			}
			for b.Loop() {
				_, err := blob.Merge(b.Context(), io.Discard, inputs, blob.MergeOptions{Format: format})
				require.NoError(b, err)
			}
		})
	}
}
