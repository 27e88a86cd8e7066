package main

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/fspath"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// workFlags are those of every command that writes.
type workFlags struct {
	memory    cli.Size
	resources blob.Resources
	json      bool
	console   cli.Console
}

func (f *workFlags) register(cmd *cobra.Command) {
	f.memory = blob.DefaultMemory
	flags := cmd.Flags()
	flags.Var(&f.memory, "memory", "the memory budget")
	flags.IntVar(&f.resources.Threads, "threads", 0, "the cores to use (default all)")
	flags.StringVar(&f.resources.ScratchDir, "scratch", "", "the `folder` for what does not fit the budget (default the temporary folder)")
	flags.BoolVar(&f.resources.KeepScratch, "keep-scratch", false, "leave scratch files behind, for debugging")
	flags.BoolVar(&f.json, "json", false, "print a summary as JSON")
	f.console.Register(cmd)
}

// prepare opens the console, which the caller closes, and checks the flags.
func (f *workFlags) prepare(cmd *cobra.Command, check func() error) error {
	f.console.Open(cmd)
	f.resources.Memory = int64(f.memory)
	f.resources.Logger = f.console.Logger()
	if err := f.resources.Check(); err != nil {
		return cli.Usage(err)
	}
	cli.CollectSooner()
	return cli.Usage(check())
}

// changeFolder checks the flags, and only then does the work on a segment folder.
func (f *workFlags) changeFolder(cmd *cobra.Command, dir string, check func() error, work func(context.Context) error) error {
	if dir == "" || dir == "-" {
		return cli.Usagef("%q is no name for a folder", dir)
	}
	if err := object.CheckLocal("the folder of "+cmd.Name(), dir); err != nil {
		return cli.Usagef(`%w; "ftsblob plan" builds a folder on S3, which cannot be changed there`, err)
	}
	defer f.console.Close()
	if err := f.prepare(cmd, check); err != nil {
		return err
	}
	return cli.Interruptible(cmd.Context(), func(ctx context.Context) error {
		err := work(ctx)
		if errors.Is(err, context.Canceled) {
			return errors.New("interrupted; the folder is as its last commit left it")
		}
		return err
	})
}

// folderSummary is the JSON that add, delete and compact have in common.
type folderSummary struct {
	Documents uint32  `json:"documents"`
	Segments  int     `json:"segments"`
	Bytes     int64   `json:"bytes"`
	Merges    int64   `json:"merges"`
	Rewritten int64   `json:"rewritten"`
	Seconds   float64 `json:"seconds"`
}

func newFolderSummary(s segment.Stats, took time.Duration) folderSummary {
	return folderSummary{s.Documents, s.Segments, s.Bytes, s.Merges, s.Rewritten, took.Seconds()}
}

// reportFolder prints the closing line, and with --json the object that holds s.
func (f *workFlags) reportFolder(out io.Writer, dir, did string, s *folderSummary, printed any) error {
	f.console.Say("%s: %s in %.2f s; it has %s in %s, %s", dir, did, s.Seconds,
		cli.Count(s.Documents, "document"), cli.Count(s.Segments, "segment"), cli.Bytes(s.Bytes))
	if !f.json {
		return nil
	}
	return cli.JSON(out, printed)
}

// outputFlags are those of every command that writes a blob.
type outputFlags struct {
	workFlags
	path   string
	format blob.Format
	// uploadMemory has been taken out of the budget.
	uploadMemory int64
}

func (f *outputFlags) register(cmd *cobra.Command) {
	f.workFlags.register(cmd)
	cmd.Flags().StringVarP(&f.path, "output", "o", "", "the `blob` to write: a path, an s3:// URL, or - for standard output")
	cmd.Flags().TextVar(&f.format, "format", blob.Compact, "the blob's `format`: compact or infino")
	cli.Complete(cmd, "format", blob.Compact.String(), blob.Infino.String())
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
}

// toStdout reports whether the output is standard output, by any of its names.
func (f *outputFlags) toStdout() bool {
	target, _ := fspath.Follow(f.path)
	descriptor, _ := fspath.DescriptorAt(target)
	return f.path == "-" || descriptor == fspath.Descriptor{Number: 1, IsOurs: true}
}

// run checks the flags and the output's place, and only then does the work.
func (f *outputFlags) run(cmd *cobra.Command, check func() error, work func(context.Context) error) error {
	switch {
	case f.path == "":
		return cli.Usagef("--output is empty")
	case segmentdir.Owns(f.path):
		return cli.Usagef("the output %s has a name that its segment folder keeps for itself", f.path)
	case object.IsURL(f.path) && slices.Contains(cmd.Flags().Args(), f.path):
		return cli.Usagef("the output %s is also an input", f.path)
	case f.toStdout() && f.json:
		return cli.Usagef("--json and the blob cannot both go to standard output")
	case f.toStdout() && cli.IsTerminal(cmd.OutOrStdout()):
		return cli.Usagef("standard output is a terminal, which is no place for a blob")
	}
	if err := object.CheckOutput(f.path); err != nil {
		return cli.Usage(err)
	}
	f.uploadMemory = object.UploadMemory(f.path, int64(f.memory))
	f.memory -= cli.Size(f.uploadMemory)
	defer f.console.Close()
	if err := f.prepare(cmd, check); err != nil {
		return err
	}
	if f.toStdout() { // nothing to clean up, and a signal must end a blocked write
		return work(cmd.Context())
	}
	return cli.Interruptible(cmd.Context(), func(ctx context.Context) error {
		if err := cli.ProbeOutput(ctx, f.path); err != nil {
			return err
		}
		return work(ctx)
	})
}

// write has fill write the blob: to out, or to its place as a whole or not at all.
func (f *outputFlags) write(ctx context.Context, out io.Writer, fill func(io.Writer) error) error {
	if f.toStdout() {
		return fill(out)
	}
	return object.Write(ctx, f.path, object.WriteOptions{Memory: f.uploadMemory, Scratch: f.resources.ScratchDir}, fill)
}

// summary is the JSON that build and merge have in common.
type summary struct {
	Format    blob.Format     `json:"format"`
	Documents uint32          `json:"documents"`
	Terms     int64           `json:"terms"`
	Postings  int64           `json:"postings"`
	Tokens    int64           `json:"tokens"`
	Bytes     int64           `json:"bytes"`
	Seconds   float64         `json:"seconds"`
	Columns   []columnSummary `json:"columns"`
}

type columnSummary struct {
	Name     cli.Text `json:"name"`
	Terms    int64    `json:"terms"`
	Postings int64    `json:"postings"`
	Tokens   int64    `json:"tokens"`
}

func (s *summary) addColumn(name string, c blob.ColumnStats) {
	s.Columns = append(s.Columns, columnSummary{cli.Text(name), c.Terms, c.Postings, c.Tokens})
	s.Terms += c.Terms
	s.Postings += c.Postings
	s.Tokens += c.Tokens
}

// report prints the closing line, and with --json the object that holds s.
func (f *outputFlags) report(out io.Writer, s *summary, printed any, inputBytes int64) error {
	const leastSeconds = 1e-6 // a coarse clock may give zero
	bytesPerSecond := int64(float64(inputBytes) / max(s.Seconds, leastSeconds))
	f.console.Say("%s: %s, %s, %s in %.2f s (%s/s)", object.Show(f.path), cli.Count(s.Documents, "document"), cli.Count(s.Terms, "term"),
		cli.Bytes(s.Bytes), s.Seconds, cli.Bytes(bytesPerSecond))
	if !f.json {
		return nil
	}
	if s.Columns == nil {
		s.Columns = []columnSummary{}
	}
	return cli.JSON(out, printed)
}

func spellPostings(n int64) string { return humanize.SIWithDigits(float64(n), 1, "") + " postings" }
