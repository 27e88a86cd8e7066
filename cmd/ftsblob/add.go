package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

type addCommand struct {
	workFlags
	inputFlags
	segmentDocs uint32
	again, sync bool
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
that has grown gives its new records, and one that has changed is refused.

With --sync the folder is made to match a directory of files: new ones are added,
changed ones are replaced, and those that are gone are deleted.`,
		Example: `  ftsblob add index articles.jsonl.gz --id id --analyzer english
  ftsblob add index logs/*.txt --segment-docs 100000
  ftsblob add index ./notes --sync`,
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
	cmd.Flags().BoolVar(&a.sync, "sync", false, "add new files, replace changed ones, and delete those that are gone")
	return cmd
}

func (a *addCommand) check(paths []string) error {
	if a.segmentDocs == 0 && a.cmd.Flags().Changed("segment-docs") {
		return errors.New("--segment-docs must be at least 1")
	}
	if err := cmp.Or(ingest.CheckInputs(paths), a.features.Check(paths)); err != nil {
		return err
	}
	return a.checkInput(blob.Compact, a.resources, &a.console)
}

// conversions spells the flags that change the text of records.
func (a *addCommand) conversions() string {
	var given []string
	a.cmd.Flags().Visit(func(flag *pflag.Flag) {
		switch value := flag.Value.String(); {
		case flag.Name == "escapes" && value == "backslash":
			given = append(given, "--escapes backslash")
		case flag.Name == "strip-html" && value == "true":
			given = append(given, "--strip-html")
		}
	})
	return strings.Join(given, " ")
}

// followStore gives a run without --store that of the folder.
func (a *addCommand) followStore(w *segment.Writer) {
	if !a.features.Store.IsGiven() {
		a.features.Store.Names = ingest.FolderStore(w)
		a.features.Ask(&a.input)
	}
}

func (a *addCommand) add(ctx context.Context, dir string, paths []string, out io.Writer) error {
	start := time.Now()
	// A folder that is there tells what to store. A new one is made only for sound inputs.
	var w *segment.Writer
	openWriter := func() (err error) {
		w, err = segment.OpenWriter(ctx, dir, segment.Options{Resources: a.resources})
		return err
	}
	if segmentdir.Is(dir) {
		if err := openWriter(); err != nil {
			return err
		}
		defer w.Close()
		a.followStore(w)
	}
	records, err := input.Open(ctx, paths, a.input)
	if err != nil {
		return err
	}
	defer records.Close()
	if a.sync {
		if err := ingest.CheckSync(paths, records); err != nil {
			return err
		}
	}
	if w == nil {
		if err := openWriter(); err != nil {
			return err
		}
		defer w.Close()
	}

	adder := ingest.Adder{
		Writer: w, Paths: paths, Options: a.input, Analyzers: &a.analyzers, Features: a.features,
		Conversions: a.conversions(), SegmentDocs: int64(a.segmentDocs), Again: a.again, Sync: a.sync, Say: a.console.Say,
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
	return a.report(out, dir, newAddSummary(w.Stats(), records.Stats(), &adder, time.Since(start)))
}
