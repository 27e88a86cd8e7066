package stored

import (
	"context"
	"encoding/binary"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/workers"
)

const (
	// jobPlainBytes is enough text to be worth a goroutine.
	jobPlainBytes = 128 << 10
	// jobBytes is the most memory that a job takes, with its encoder.
	jobBytes      = 1 << 20
	jobsPerThread = 2
)

// compressor compresses frames in parallel, and writes them in order.
type compressor struct {
	ctx     context.Context
	workers *workers.Limit
	out     *paged.Output
	start   int64 // of the section
	written func(Block)
	block   Block // being written; empty before the first

	// jobs is a ring, in which the oldest follows the one being filled. One that was
	// never needed is nil.
	jobs    []*job
	filling int
}

// job is some frames that one core compresses.
type job struct {
	frames       []frame
	plain, coded []byte
	encoder      *zstd.Encoder
	running      sync.WaitGroup
}

type frame struct {
	firstDoc               uint32
	startsBlock            bool
	plainBytes, codedBytes int
}

var jobPool = sync.Pool{New: func() any { return &job{encoder: newEncoder()} }}

// newEncoder returns one whose output is the same on every CPU, and whatever it
// compressed before. The best level's is not sure to be: it computes with floats.
func newEncoder() *zstd.Encoder {
	return must(zstd.NewWriter(nil,
		zstd.WithWindowSize(maxPlainBytes),
		zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithAllLitEntropyCompression(true), // a short frame may have no match
		zstd.WithSingleSegment(true),
		zstd.WithEncoderCRC(false), // the pages have checksums
		zstd.WithEncoderConcurrency(1),
		zstd.WithLowerEncoderMem(true),
	))
}

// must is for a call that fails only if its constant options are wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newCompressor(out *paged.Output, threads int, memory int64, written func(Block)) compressor {
	jobs := int64(1)
	if threads > 1 {
		jobs = max(min(jobsPerThread*int64(threads), memory/jobBytes), 1)
	}
	return compressor{out: out, start: out.Offset(), written: written, jobs: make([]*job, jobs)}
}

// add takes a frame, with its plain parts.
func (c *compressor) add(f frame, heads, text []byte) {
	if c.jobs[c.filling] == nil {
		c.jobs[c.filling] = jobPool.Get().(*job)
	}
	j := c.jobs[c.filling]
	start := len(j.plain)
	j.plain = binary.AppendUvarint(j.plain, uint64(len(heads)))
	j.plain = append(j.plain, heads...)
	j.plain = append(j.plain, text...)
	f.plainBytes = len(j.plain) - start
	j.frames = append(j.frames, f)
	if len(j.plain) < jobPlainBytes {
		return
	}
	if len(c.jobs) == 1 {
		c.compress(j)
	} else {
		j.running.Go(func() { c.compress(j) })
	}
	c.writeOldest()
}

// writeOldest frees that job, and makes it the one to fill.
func (c *compressor) writeOldest() {
	c.filling = (c.filling + 1) % len(c.jobs)
	j := c.jobs[c.filling]
	if j == nil {
		return
	}
	j.running.Wait()
	var size [sizeBytes]byte
	coded := j.coded
	for _, f := range j.frames {
		if f.startsBlock {
			c.endBlock()
			c.block.FirstDoc = f.firstDoc
		}
		c.out.Add(binary.AppendUvarint(size[:0], uint64(f.codedBytes)))
		c.out.Add(coded[:f.codedBytes])
		coded = coded[f.codedBytes:]
	}
	j.reset()
}

func (c *compressor) endBlock() {
	c.block.End = c.out.Offset() - c.start
	if c.block.Size() > 0 {
		c.written(c.block)
	}
	c.block.Start = c.block.End
}

func (c *compressor) finish() {
	if j := c.jobs[c.filling]; j != nil {
		c.compress(j)
	}
	for range c.jobs {
		c.writeOldest()
	}
	c.endBlock()
}

func (c *compressor) close() {
	for _, j := range c.jobs {
		if j != nil {
			j.running.Wait()
			j.reset()
			jobPool.Put(j)
		}
	}
	c.jobs = nil
}

// compress does without a worker once the context has ended, which the output reports.
func (c *compressor) compress(j *job) {
	if c.workers.Acquire(c.ctx) == nil {
		defer c.workers.Release()
	}
	j.compress()
}

func (j *job) compress() {
	plain := j.plain
	for i := range j.frames {
		f := &j.frames[i]
		start := len(j.coded)
		j.coded = j.encoder.EncodeAll(plain[:f.plainBytes], j.coded)
		f.codedBytes = len(j.coded) - start
		plain = plain[f.plainBytes:]
	}
}

func (j *job) reset() {
	j.frames = j.frames[:0]
	j.plain = j.plain[:0]
	j.coded = j.coded[:0]
}
