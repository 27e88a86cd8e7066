package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
)

type addCommand struct {
	workFlags
	inputFlags
	segmentDocs uint32
	again       bool
}

func newAdd() *cobra.Command {
	a := &addCommand{}
	cmd := &cobra.Command{
		Use:   "add FOLDER INPUT...",
		Short: "Add files, folders or standard input to a segment folder",
		Long: `Add documents to a segment folder, which is made if it is not there. The inputs
are those of build. A document replaces any that has the same id.

Each segment is committed with how far the inputs were read, so after a crash the
same command goes on from there. An input that was added whole is passed over, one
that has grown gives its new records, and one that has changed is refused.`,
		Example: `  ftsblob add index articles.jsonl.gz --id id --analyzer english
  ftsblob add index logs/*.txt --segment-docs 100000`,
		Args: cobra.MinimumNArgs(2),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			a.input.Output = args[0]
			check := func() error { return a.check(args[1:]) }
			return a.changeFolder(cmd, args[0], check, func(ctx context.Context) error { return a.add(ctx, args[0], args[1:], out) })
		}),
	}
	a.workFlags.register(cmd)
	a.inputFlags.register(cmd)
	cmd.Flags().Uint32Var(&a.segmentDocs, "segment-docs", 0, "commit a segment every `n` documents (default every 256MiB of text)")
	cmd.Flags().BoolVar(&a.again, "again", false, "add the inputs from their start, whatever the folder has of them; leave it out to resume")
	return cmd
}

func (a *addCommand) check(paths []string) error {
	if a.segmentDocs == 0 && a.cmd.Flags().Changed("segment-docs") {
		return errors.New("--segment-docs must be at least 1")
	}
	if err := ingest.CheckInputs(paths); err != nil {
		return err
	}
	return a.checkInput(blob.Compact, a.resources, &a.console)
}

func (a *addCommand) add(ctx context.Context, dir string, paths []string, out io.Writer) error {
	start := time.Now()
	records, err := input.Open(ctx, paths, a.input)
	if err != nil {
		return err
	}
	defer records.Close()
	w, err := segment.OpenWriter(ctx, dir, segment.Options{Resources: a.resources})
	if err != nil {
		return err
	}
	defer w.Close()

	adder := ingest.Adder{
		Writer: w, Paths: paths, Options: a.input, Analyzers: &a.analyzers,
		SegmentDocs: int64(a.segmentDocs), Again: a.again, Say: a.console.Say,
		Progress: func() {
			done, total := records.Progress()
			a.console.Progress(string(fts.PhaseAdd), done, total, cli.Bytes)
		},
	}
	if err := adder.Add(records); err != nil {
		return err
	}
	a.console.Progress(string(fts.PhaseMerge), 0, 0, nil)
	if err := ingest.Settle(w); err != nil {
		return err
	}
	tellOmissions(&a.console, fts.Stats{DroppedWords: w.Stats().DroppedWords, CutTokens: w.Stats().CutTokens}, records.Stats())
	return a.report(out, dir, newAddSummary(w.Stats(), records.Stats(), adder.Known, time.Since(start)))
}
