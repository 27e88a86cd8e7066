package blob

import (
	"context"
	"runtime/trace"
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/workers"
	"github.com/ftsblob/ftsblob/posting"
)

// task is a job, and perhaps a slice from which it is still to be filled.
type task struct {
	*format.Job
	slice run.Slice
	fill  func(j *format.Job, merged posting.Stream) error
}

// taskPool spares a program that writes many small blobs the cost of new buffers.
var taskPool = sync.Pool{New: func() any { return &task{Job: format.NewJob()} }}

func (t *task) reset() {
	t.Reset()
	t.slice.Release()
	t.fill = nil
}

// pipeline fills and codes jobs in parallel, and commits them in order.
type pipeline struct {
	ctx     context.Context
	encoder format.Encoder
	workers *workers.Limit
	current *task // being filled
	// free holds a task, or nil for one not made yet, for each that may be started.
	// It is nil itself where the caller's goroutine does all the work.
	free chan *task
	last turn // of the last job submitted
	// done adds up the jobs since start, once flush has returned.
	done struct{ terms, postings, tokens int64 }
	err  atomic.Pointer[error]
}

// turn has a channel for each of the two steps that jobs take in order. The job
// closes it after the step.
type turn struct{ counted, committed chan struct{} }

func newTurn() turn { return turn{make(chan struct{}), make(chan struct{})} }

func newPipeline(ctx context.Context, encoder format.Encoder, r Resources, memory int64) *pipeline {
	const jobsPerThread = 2
	p := &pipeline{ctx: ctx, encoder: encoder, workers: r.workers(), current: taskPool.Get().(*task), last: newTurn()}
	close(p.last.counted)
	close(p.last.committed)
	spare := min(jobsPerThread*int64(r.Threads), memory/format.JobBytes-1)
	if r.Threads > 1 && spare > 0 {
		p.free = make(chan *task, spare+1)
		for range spare {
			p.free <- nil
		}
	}
	return p
}

// start begins the jobs of one kind, after a flush.
func (p *pipeline) start(kind format.JobKind) {
	p.current.Kind = kind
	p.done.terms, p.done.postings, p.done.tokens = 0, 0, 0
}

// submit starts the current job, and waits until there is another to fill.
func (p *pipeline) submit() error {
	if p.free == nil {
		return p.flush()
	}
	job := p.current
	kind := job.Kind
	before, own := p.last, newTurn()
	p.last = own
	go func() {
		p.process(job, before, func() { close(own.counted) })
		p.free <- job
		close(own.committed)
	}()
	p.current = <-p.free
	if p.current == nil {
		p.current = taskPool.Get().(*task)
	}
	p.current.Kind = kind
	return p.failure()
}

// flush processes the current job itself, so that all jobs are done when it returns.
func (p *pipeline) flush() error {
	p.process(p.current, p.last, func() {})
	return p.failure()
}

// process takes a job through all steps. Errors are told in the order of the jobs.
func (p *pipeline) process(job *task, before turn, counted func()) {
	err := p.work(job.fillFromSlice)
	job.slice.Release()

	<-before.counted
	job.TermsBefore = p.done.terms
	p.done.terms += int64(job.EndedTerms())
	counted()

	var tokens int64
	if err == nil {
		err = p.work(func() error {
			p.encoder.Encode(job.Job)
			tokens = job.tokens()
			return nil
		})
	}

	<-before.committed
	p.done.postings += int64(job.Postings.Len())
	p.done.tokens += tokens
	if p.err.Load() == nil {
		p.commit(job, err)
	}
	job.reset()
}

func (p *pipeline) work(step func() error) error { return p.workers.Do(p.ctx, step) }

func (p *pipeline) commit(job *task, err error) {
	// A trace shows by this name the work that only one core can do at a time.
	defer trace.StartRegion(p.ctx, "serial").End()
	if err == nil {
		err = p.encoder.Commit(job.Job)
	}
	if err != nil {
		p.err.Store(new(err))
	}
}

func (t *task) fillFromSlice() error {
	if t.fill == nil {
		return nil
	}
	return t.fill(t.Job, t.slice.Merge())
}

func (t *task) tokens() (sum int64) {
	if t.Kind == format.LengthsJob {
		for _, length := range t.Postings.Freqs {
			sum += int64(length)
		}
	}
	return sum
}

func (p *pipeline) failure() error {
	if err := p.err.Load(); err != nil {
		return *err
	}
	return p.ctx.Err()
}

func (p *pipeline) close() {
	<-p.last.committed
	p.current.reset()
	taskPool.Put(p.current)
	for len(p.free) > 0 {
		if job := <-p.free; job != nil {
			taskPool.Put(job)
		}
	}
}
