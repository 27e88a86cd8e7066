package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/plan"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// defaultPartBytes takes a task seconds, which is far more than it takes to start one.
const defaultPartBytes = 1 << 30

type planCommand struct {
	buildCommand
	work      string
	partBytes cli.Size
	single    bool
}

type planSummary struct {
	Plan       cli.Text   `json:"plan"`
	Stages     []int      `json:"stages"`
	InputBytes int64      `json:"input_bytes"`
	Columns    []cli.Text `json:"columns"`
}

func newPlan() *cobra.Command {
	p := &planCommand{partBytes: defaultPartBytes}
	cmd := &cobra.Command{
		Use:   "plan INPUT... -o OUTPUT",
		Short: "Cut a build into tasks for many machines",
		Long: `Cut a build into tasks, and write their plan. "ftsblob task" runs each, on any
machine that reaches the inputs and the output. The tasks of a stage may run
side by side, once those of the stage before have all ended.

The output is a segment folder, or with --single one blob. Either replaces what
is there, when the last task ends. The same command gives the same plan again,
whose finished tasks are passed over.

It prints where the plan is, and then a line with each stage's number of tasks.`,
		Example: `  ftsblob plan s3://corpus/pages/ --id url --positions -o s3://search/pages/ --json
  ftsblob plan logs --part-bytes 256MiB --single -o logs.fts`,
		Args: cobra.MinimumNArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, paths []string, out io.Writer) error {
			defer p.console.Close()
			if err := p.prepare(cmd, func() error { return p.check(paths) }); err != nil {
				return err
			}
			return cli.Interruptible(cmd.Context(), func(ctx context.Context) error { return p.plan(ctx, paths, out) })
		}),
	}
	p.register(cmd)
	flags := cmd.Flags()
	flags.Lookup("output").Usage = "the segment `folder` to write, or with --single the blob"
	flags.Lookup("memory").Usage = "the memory budget of each task"
	flags.Lookup("threads").Usage = "the cores for each task (default all)"
	flags.StringVar(&p.work, "work", "", "the `place` for the plan and its parts (default OUTPUT/_work, or with --single OUTPUT.work)")
	flags.Var(&p.partBytes, "part-bytes", "about how much of the inputs one task indexes")
	flags.BoolVar(&p.single, "single", false, "merge all parts into one blob, with the bytes of one build")
	return cmd
}

func (p *planCommand) check(paths []string) error {
	switch {
	case p.path == "":
		return errors.New("--output is empty")
	case p.toStdout():
		return errors.New("the output of a plan cannot be standard output")
	case p.cmd.Flag("work").Changed && p.work == "":
		return errors.New("--work is empty")
	case p.single && segmentdir.Owns(p.path):
		return fmt.Errorf("the output %s has a name that its segment folder keeps for itself", p.path)
	case p.single && strings.HasSuffix(p.path, "/"):
		return fmt.Errorf("the output %s names a folder, and --single writes one blob", object.Show(p.path))
	case !p.single && p.format != blob.Compact:
		return fmt.Errorf("a segment folder cannot hold the %v format; add --single", p.format)
	case !p.single && p.options.Pruning != blob.Pruning{}:
		return errors.New("a segment folder cannot be pruned; add --single")
	}
	isIndex := func(path string) bool {
		return export.Is(path) || p.input.Format == input.FormatAuto && (isCIFF(path) || segmentdir.Is(path))
	}
	if i := slices.IndexFunc(paths, isIndex); i >= 0 {
		return fmt.Errorf("%s is already indexed, and a plan takes only text; see build and merge", object.Show(paths[i]))
	}
	return cmp.Or(p.settlePlaces(), p.buildCommand.check())
}

// settlePlaces makes the output, the place for work and scratch mean the same wherever a task runs.
func (p *planCommand) settlePlaces() (err error) {
	if p.path, err = sharedName(p.path, !p.single); err != nil {
		return fmt.Errorf("--output: %w", err)
	}
	switch {
	case p.work != "":
	case p.single:
		p.work = p.path + ".work"
	default:
		p.work = object.Join(p.path, "_work")
	}
	if p.work, err = sharedName(p.work, true); err != nil {
		return fmt.Errorf("--work: %w", err)
	}
	p.input.Work = p.work
	if scratch := &p.resources.ScratchDir; *scratch != "" {
		*scratch, err = filepath.Abs(*scratch)
	}
	return err
}

func sharedName(name string, isFolder bool) (_ string, err error) {
	file := name
	if isFolder && object.IsURL(name) {
		name = strings.TrimSuffix(name, "/") + "/"
		file = name + segmentdir.Manifest
	}
	if err := object.CheckOutput(file); err != nil {
		return "", err
	}
	if !object.IsURL(name) {
		if name, err = filepath.Abs(name); err != nil {
			return "", err
		}
	}
	if !utf8.ValidString(name) {
		return "", fmt.Errorf("a plan cannot hold the name %q, which is not UTF-8", name)
	}
	return name, nil
}

func (p *planCommand) plan(ctx context.Context, paths []string, out io.Writer) error {
	if p.single {
		if err := object.Probe(ctx, p.path); err != nil {
			return err
		}
	}
	made, inputBytes, err := plan.Make(ctx, p.request(paths))
	if err != nil {
		return err
	}
	columns := made.Settled.Columns
	if len(p.input.Columns) == 0 && !slices.Equal(columns, []string{input.BodyColumn}) {
		p.console.Say("the columns are %s", spellColumns(ingest.Indexed(columns, p.input)))
	}
	p.console.Say("%s: planned %s in %s", p.path, cli.Bytes(inputBytes), cli.Count(made.Parts(), "part"))
	if !p.json {
		_, err := fmt.Fprintf(out, "%s\n%s\n", cli.Escape(made.Name()), strings.Trim(fmt.Sprint(made.Stages()), "[]"))
		return err
	}
	s := planSummary{Plan: cli.Text(made.Name()), Stages: made.Stages(), InputBytes: inputBytes}
	for _, name := range columns {
		s.Columns = append(s.Columns, cli.Text(name))
	}
	return cli.JSON(out, s)
}

func (p *planCommand) request(paths []string) plan.Request {
	o := p.options
	return plan.Request{
		Recipe: plan.Recipe{
			Program: p.cmd.Root().Version, Output: p.path, Single: p.single,
			Format: p.format, Pruning: o.Pruning, Input: p.input, Features: p.features,
		},
		Tuning: plan.Tuning{
			Memory: int64(p.memory), Threads: o.Threads, Scratch: o.ScratchDir, KeepScratch: o.KeepScratch,
			SpillThreshold: o.SpillThreshold, Partitions: o.Partitions, MaxPartitionBytes: o.MaxPartitionBytes,
		},
		Inputs: paths, Work: p.work, PartBytes: int64(p.partBytes),
		Analyzer: p.analyzers.For, CheckColumns: p.checkNamed,
	}
}
