package blob

import (
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

// jobPool spares a program that writes many small blobs the cost of new buffers.
var jobPool = sync.Pool{New: func() any { return format.NewJob() }}

// pipeline codes jobs in parallel and commits them in order.
type pipeline struct {
	encoder format.Encoder
	current *format.Job // being filled
	// free holds a job, or nil for one not made yet, for each that may be started.
	// It is nil itself where the caller's goroutine does all the work.
	free      chan *format.Job
	committed chan struct{} // closed when the last job submitted is
	err       atomic.Pointer[error]
}

func newPipeline(encoder format.Encoder, threads int, memory int64) *pipeline {
	const jobsPerThread = 2
	p := &pipeline{encoder: encoder, current: jobPool.Get().(*format.Job), committed: make(chan struct{})}
	close(p.committed)
	spare := min(jobsPerThread*int64(threads), memory/format.JobBytes-1)
	if threads > 1 && spare > 0 {
		p.free = make(chan *format.Job, spare+1)
		for range spare {
			p.free <- nil
		}
	}
	return p
}

// submit starts the current job, and waits until there is another to fill.
func (p *pipeline) submit() error {
	if p.free == nil {
		return p.flush()
	}
	job := p.current
	before := p.committed
	committed := make(chan struct{})
	p.committed = committed
	go func() {
		p.process(job, before)
		p.free <- job
		close(committed)
	}()
	p.current = <-p.free
	if p.current == nil {
		p.current = jobPool.Get().(*format.Job)
	}
	return p.failure()
}

// flush processes the current job itself, so that all jobs are done when it returns.
func (p *pipeline) flush() error {
	p.process(p.current, p.committed)
	return p.failure()
}

// process codes a job, and commits it once the one before is committed.
func (p *pipeline) process(job *format.Job, before <-chan struct{}) {
	p.encoder.Encode(job)
	<-before
	if p.failure() == nil {
		if err := p.encoder.Commit(job); err != nil {
			p.err.Store(new(err))
		}
	}
	job.Reset()
}

func (p *pipeline) failure() error {
	if err := p.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (p *pipeline) close() {
	<-p.committed
	p.current.Reset()
	jobPool.Put(p.current)
	for len(p.free) > 0 {
		if job := <-p.free; job != nil {
			jobPool.Put(job)
		}
	}
}
