package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/plan"
	"github.com/ftsblob/ftsblob/fts"
)

type taskCommand struct {
	workFlags
	cmd           *cobra.Command
	stage, number int
}

type taskSummary struct {
	Stage      int     `json:"stage"`
	Task       int     `json:"task"`
	PassedOver bool    `json:"passed_over"`
	Documents  uint32  `json:"documents"`
	Bytes      int64   `json:"bytes"`
	Seconds    float64 `json:"seconds"`
}

func newTask() *cobra.Command {
	t := &taskCommand{}
	t.cmd = &cobra.Command{
		Use:   "task PLAN STAGE N",
		Short: "Run one task of a plan",
		Long: `Run one task of what "ftsblob plan" wrote. STAGE and N count from 0. A task may
run twice, even at the same time, and one that is finished is passed over.
--memory, --threads and --scratch default to what the plan was given.`,
		Example: `  ftsblob task s3://search/pages/_work/1f0c5a9e77b2d304/plan.json 0 17
  seq 0 39 | xargs -P 4 -n 1 ftsblob task --threads 1 "$plan" 0`,
		Args: cobra.ExactArgs(3),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			defer t.console.Close()
			if err := t.prepare(cmd, func() error { return t.parseNumbers(args[1], args[2]) }); err != nil {
				return err
			}
			return cli.Interruptible(cmd.Context(), func(ctx context.Context) error { return t.run(ctx, args[0], out) })
		}),
	}
	t.register(t.cmd)
	t.cmd.Flag("memory").DefValue = ""
	return t.cmd
}

func (t *taskCommand) parseNumbers(stage, number string) (err error) {
	if t.stage, err = strconv.Atoi(stage); err != nil {
		return fmt.Errorf("the stage is a number, not %q", stage)
	}
	if t.number, err = strconv.Atoi(number); err != nil {
		return fmt.Errorf("the task is a number, not %q", number)
	}
	return nil
}

func (t *taskCommand) run(ctx context.Context, name string, out io.Writer) error {
	start := time.Now()
	p, err := plan.Open(ctx, name, t.cmd.Root().Version)
	if err != nil {
		return err
	}
	t.overrule(&p.Tuning)
	if err := (blob.Resources{Memory: p.Tuning.Memory, ScratchDir: p.Tuning.Scratch}).Check(); err != nil {
		return cli.Usage(err)
	}
	outcome, err := p.Run(ctx, t.stage, t.number, plan.Watcher{
		Logger: t.resources.Logger, Warn: t.console.Warn,
		Progress: func(p fts.Progress, records *input.Reader) { showProgress(&t.console, p, records) },
	})
	if errors.Is(err, plan.ErrNoTask) {
		return cli.Usage(err)
	} else if err != nil {
		return err
	}
	return t.report(out, outcome, time.Since(start))
}

// overrule puts the flags that were given in place of the plan's.
func (t *taskCommand) overrule(tuning *plan.Tuning) {
	given := t.cmd.Flags().Changed
	if given("memory") {
		tuning.Memory = int64(t.memory)
	}
	if given("threads") {
		tuning.Threads = t.resources.Threads
	}
	if given("scratch") {
		tuning.Scratch = t.resources.ScratchDir
	}
	if given("keep-scratch") {
		tuning.KeepScratch = t.resources.KeepScratch
	}
}

func (t *taskCommand) report(out io.Writer, o plan.Outcome, took time.Duration) error {
	tellOmissions(&t.console, o.Built, o.Read)
	name := fmt.Sprintf("stage %d, task %d", t.stage, t.number)
	switch {
	case o.PassedOver:
		t.console.Say("%s: already finished, so passed over", name)
	case o.Bytes == 0:
		t.console.Say("%s: finished in %.2f s", name, took.Seconds())
	default:
		t.console.Say("%s: %s, %s in %.2f s", name, cli.Count(o.Documents, "document"), cli.Bytes(o.Bytes), took.Seconds())
	}
	if !t.json {
		return nil
	}
	return cli.JSON(out, taskSummary{t.stage, t.number, o.PassedOver, o.Documents, o.Bytes, took.Seconds()})
}
