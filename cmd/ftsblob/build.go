package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

type buildCommand struct {
	outputFlags
	inputFlags
	options fts.Options

	spillThreshold, maxPartitionBytes cli.Size
}

func newBuild() *cobra.Command {
	b := &buildCommand{}
	cmd := &cobra.Command{
		Use:   "build INPUT... -o BLOB",
		Short: "Build a blob from files, folders or standard input",
		Long: `Build a blob from plain lines, JSON, CSV, TSV, Parquet or folders of files.
Text may be compressed with gzip, zstd, bzip2 or xz. The input - is standard
input. A folder that "blob-dump export" wrote gives back its blob. A file
named .ciff or .ciff.gz is an index from another engine, and becomes one column.`,
		Example: `  ftsblob build notes.txt -o notes.fts
  ftsblob build ./src -o src.fts
  ftsblob build articles.jsonl.gz --id id --columns title,body --analyzer english -o articles.fts
  ftsblob build pages.jsonl --columns title,body --store=title,url -o pages.fts
  ftsblob build robust04.ciff.gz -o robust04.fts
  ftsblob build s3://corpus/articles/ --id id -o s3://indexes/articles.fts
  zcat logs/*.gz | ftsblob build - --memory 64MiB -o logs.fts`,
		Args: cobra.MinimumNArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, paths []string, out io.Writer) error {
			if i := slices.IndexFunc(paths, export.Is); i >= 0 {
				return rebuildExport(cmd, &b.outputFlags, paths, i, out)
			}
			if i := slices.IndexFunc(paths, isCIFF); i >= 0 && b.input.Format == input.FormatAuto {
				return b.buildFromCIFF(paths, i, out)
			}
			if i := slices.IndexFunc(paths, segmentdir.Is); i >= 0 && b.input.Format == input.FormatAuto {
				return cli.Usagef(`%s is a segment folder, and so already indexed; "ftsblob merge" makes one blob of it`, paths[i])
			}
			return b.run(cmd, b.check, func(ctx context.Context) error { return b.build(ctx, paths, out) })
		}),
	}
	b.register(cmd)
	return cmd
}

func (b *buildCommand) register(cmd *cobra.Command) {
	b.outputFlags.register(cmd)
	b.inputFlags.register(cmd)

	flags := cmd.Flags()
	flags.Var(&b.spillThreshold, "spill-threshold", "the size at which a column leaves RAM (default from --memory)")
	flags.IntVar(&b.options.Partitions, "partitions", fts.DefaultPartitions, "the hash partitions, a power of two")
	flags.Var(&b.maxPartitionBytes, "max-partition-bytes", "the largest partition to sort at once (default from --memory)")
	flags.Uint32Var(&b.options.Pruning.MaxTokens, "max-tokens", 0, "index only the first `n` tokens of a cell")
	flags.Uint32Var(&b.options.Pruning.MaxDistinctTokens, "max-distinct-tokens", 0, "index only the first `n` different tokens of a cell")
	flags.Float64Var(&b.options.Pruning.MaxDocShare, "max-doc-share", 0, "drop terms found in more than this `share` of documents; the blob cannot be merged")
}

func (b *buildCommand) check() error {
	o := &b.options
	r := b.resources
	o.Format = b.format
	o.Memory = r.Memory
	o.Threads = r.Threads
	o.ScratchDir = r.ScratchDir
	o.KeepScratch = r.KeepScratch
	o.Logger = r.Logger
	o.SpillThreshold = int64(b.spillThreshold)
	o.MaxPartitionBytes = int64(b.maxPartitionBytes)
	if !b.toStdout() {
		b.input.Output = b.path
	}
	if o.Partitions == 0 {
		return errors.New("the number of partitions must be a power of two, not 0")
	}
	return cmp.Or(o.Check(), b.features.Check(b.cmd.Flags().Args()), b.checkInput(b.format, r, &b.console))
}

func (b *buildCommand) build(ctx context.Context, paths []string, out io.Writer) error {
	start := time.Now()
	records, err := input.Open(ctx, paths, b.input)
	if err != nil {
		return err
	}
	defer records.Close()
	b.options.Progress = func(p fts.Progress) { showProgress(&b.console, p, records) }
	builder, err := fts.NewBuilder(ctx, b.options)
	if err != nil {
		return err
	}
	defer builder.Close()

	feeder := ingest.Feeder{Builder: builder, Analyzer: b.analyzers.For, Features: b.features, KeepIDs: b.format != blob.Infino}
	if err := feeder.Feed(records); err != nil {
		return err
	}
	read := records.Stats()
	columns := records.Columns()
	if err := cmp.Or(records.Close(), b.checkNamed(columns)); err != nil {
		return err
	}
	stats, err := b.finish(ctx, builder, out)
	if err != nil {
		return ingest.Locate(ctx, err, paths, b.input)
	}
	b.explain(stats, read, ingest.Indexed(columns, b.input))
	s := newBuildSummary(b.format, stats, read, time.Since(start))
	return b.report(out, &s.summary, s, read.TextBytes)
}

func (b *buildCommand) finish(ctx context.Context, builder *fts.Builder, out io.Writer) (stats fts.Stats, err error) {
	switch {
	case b.toStdout():
		return builder.FinishTo(out)
	case !object.IsURL(b.path):
		return builder.FinishFile(b.path)
	}
	var written time.Time
	err = b.write(ctx, out, func(w io.Writer) (err error) {
		if stats, err = builder.FinishTo(w); err == nil {
			b.console.Progress(string(fts.PhaseSync), 0, 0, nil)
		}
		written = time.Now()
		return err
	})
	stats.Times.Sync = time.Since(written)
	return stats, err
}

func showProgress(console *cli.Console, p fts.Progress, records *input.Reader) {
	spell := cli.Bytes
	switch p.Phase {
	case fts.PhaseAdd:
		p.Done, p.Total = records.Progress()
	case fts.PhaseWrite:
		spell = spellPostings
	}
	console.Progress(string(p.Phase), p.Done, p.Total, spell)
}
