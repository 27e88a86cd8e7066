package main

import (
	"context"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/cli"
)

// outputFlags are those of every command that writes a blob.
type outputFlags struct {
	path      string
	format    blob.Format
	memory    cli.Size
	resources blob.Resources
	json      bool
	console   cli.Console
}

func (f *outputFlags) register(cmd *cobra.Command) {
	f.memory = blob.DefaultMemory
	flags := cmd.Flags()
	flags.StringVarP(&f.path, "output", "o", "", "the `blob` to write; - is standard output")
	flags.TextVar(&f.format, "format", blob.Compact, "the blob's `format`: compact or infino")
	flags.Var(&f.memory, "memory", "the memory budget")
	flags.IntVar(&f.resources.Threads, "threads", 0, "the cores to use (default all)")
	flags.StringVar(&f.resources.ScratchDir, "scratch", "", "the `folder` for what does not fit the budget (default the temporary folder)")
	flags.BoolVar(&f.resources.KeepScratch, "keep-scratch", false, "leave scratch files behind, for debugging")
	flags.BoolVar(&f.json, "json", false, "print a summary as JSON")
	f.console.Register(cmd)
	cli.Complete(cmd, "format", blob.Compact.String(), blob.Infino.String())
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
}

func (f *outputFlags) toStdout() bool { return f.path == "-" }

// run checks the flags and the output's place, and only then does the work.
func (f *outputFlags) run(cmd *cobra.Command, check func() error, work func(context.Context) error) error {
	f.console.Open(cmd)
	defer f.console.Close()
	f.resources.Memory, f.resources.Logger = int64(f.memory), f.console.Logger()
	switch {
	case f.path == "":
		return cli.Usagef("--output is empty")
	case f.toStdout() && f.json:
		return cli.Usagef("--json and the blob cannot both go to standard output")
	case f.toStdout() && cli.IsTerminal(cmd.OutOrStdout()):
		return cli.Usagef("standard output is a terminal, which is no place for a blob")
	}
	if err := f.resources.Check(); err != nil {
		return cli.Usage(err)
	}
	if err := check(); err != nil {
		return cli.Usage(err)
	}
	cli.CollectSooner()
	if f.toStdout() { // nothing to clean up, and a signal must end a blocked write
		return work(cmd.Context())
	}
	return cli.Interruptible(cmd.Context(), func(ctx context.Context) error {
		if err := atomicfile.Probe(f.path); err != nil {
			return err
		}
		return work(ctx)
	})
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
	s.Terms, s.Postings, s.Tokens = s.Terms+c.Terms, s.Postings+c.Postings, s.Tokens+c.Tokens
}

// report prints the closing line, and with --json the object that holds s.
func (f *outputFlags) report(out io.Writer, s *summary, object any, inputBytes int64) error {
	f.console.Say("%s: %s, %s, %s in %.2f s (%s/s)", f.path, cli.Count(s.Documents, "document"), cli.Count(s.Terms, "term"),
		cli.Bytes(s.Bytes), s.Seconds, cli.Bytes(int64(float64(inputBytes)/max(s.Seconds, 1e-6))))
	if !f.json {
		return nil
	}
	if s.Columns == nil {
		s.Columns = []columnSummary{}
	}
	return cli.JSON(out, object)
}

func spellPostings(n int64) string { return humanize.SIWithDigits(float64(n), 1, "") + " postings" }
