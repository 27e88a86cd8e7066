package plan

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
)

// stage is tasks that may run side by side.
type stage struct {
	tasks int
	// files returns what a finished task has left. It is nil for the last stage.
	files func(number int) []string
	run   func(t *task, ctx context.Context, number int) error
}

func (p *Plan) stages() []stage {
	stages := []stage{{p.Parts(), p.partFiles, (*task).index}}
	if checkers := p.idCheckers(); checkers > 0 {
		files := func(number int) []string { return []string{p.idsChecked(number)} }
		stages = append(stages, stage{checkers, files, (*task).checkIDs})
	}
	for level := 1; level <= p.mergeLevels(); level++ {
		files := func(number int) []string { return []string{p.blobAt(level, number)} }
		merge := func(t *task, ctx context.Context, number int) error { return t.mergeGroup(ctx, level, number) }
		stages = append(stages, stage{p.blobsAt(level), files, merge})
	}
	return append(stages, stage{1, nil, (*task).finish})
}

// Stages returns the number of tasks in each.
func (p *Plan) Stages() (tasks []int) {
	for _, s := range p.stages() {
		tasks = append(tasks, s.tasks)
	}
	return tasks
}

// Watcher is told what a task does. Any field may be nil.
type Watcher struct {
	Logger   *slog.Logger
	Warn     func(message string)
	Progress func(fts.Progress, *input.Reader)
}

// Outcome is what a task did.
type Outcome struct {
	// PassedOver is set if another run of the task had finished it.
	PassedOver bool
	// Documents and Bytes are those of the blob or the folder that it wrote, if it wrote one.
	Documents uint32
	Bytes     int64
	// Built and Read are set by a task that indexes a part.
	Built fts.Stats
	Read  input.Stats
}

// task is one run of a task.
type task struct {
	*Plan
	Watcher
	stage   stage
	number  int
	outcome Outcome
}

// errOutrun stops a run whose work is no longer needed.
var errOutrun = errors.New("another run has finished the task")

// ErrNoTask is a stage or a task that the plan does not have.
var ErrNoTask = errors.New("no such task")

// Run runs one task, unless it is finished. Both numbers count from 0.
func (p *Plan) Run(ctx context.Context, stageNumber, number int, w Watcher) (Outcome, error) {
	stages := p.stages()
	switch {
	case stageNumber < 0 || stageNumber >= len(stages):
		return Outcome{}, fmt.Errorf("%w: the stages are 0 to %d", ErrNoTask, len(stages)-1)
	case number < 0 || number >= stages[stageNumber].tasks:
		return Outcome{}, fmt.Errorf("%w: those of stage %d are 0 to %d", ErrNoTask, stageNumber, stages[stageNumber].tasks-1)
	}
	s := stages[stageNumber]
	isLast := stageNumber == len(stages)-1

	t := &task{Plan: p, Watcher: w, stage: s, number: number}
	isDone, err := t.isDone(ctx)
	if err != nil {
		return Outcome{}, err
	}
	if isDone {
		if isLast { // an earlier run may have died while it cleared up
			err = p.clear(ctx)
		}
		return Outcome{PassedOver: true}, err
	}

	runErr := s.run(t, ctx, number)
	// Other runs may have finished the whole plan meanwhile, and cleared what this one needed.
	// What this one has written since is then its own to clear.
	isFinished, err := p.isFinished(ctx)
	switch {
	case isFinished && runErr != nil:
		return Outcome{PassedOver: true}, p.clear(ctx)
	case isFinished:
		return t.outcome, p.clear(ctx)
	case errors.Is(runErr, errOutrun):
		return Outcome{PassedOver: true}, err
	case runErr != nil:
		return Outcome{}, runErr
	}
	return t.outcome, err
}

// isDone reports whether any run has finished the task, or the whole plan.
func (t *task) isDone(ctx context.Context) (bool, error) {
	if isFinished, err := t.isFinished(ctx); isFinished || err != nil || t.stage.files == nil {
		return isFinished, err
	}
	return allExist(ctx, t.stage.files(t.number)...)
}

// unfinished explains a file that a task of an earlier stage should have left.
func unfinished(err error, stage, number int) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("task %d of stage %d has not finished, or its files were removed; run all of a stage before the next: %w", number, stage, err)
	}
	return err
}
