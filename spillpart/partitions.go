// Package spillpart spills 12-byte (term, document, frequency) triples to hash
// partitions in a scratch file, and brings them back in the order of their terms.
//
// [Partitions] takes the triples, and bit-packs them on their way to scratch. Its Sort method counting-sorts each partition,
// and returns a [Sorted], from which each term's postings are read in turn. A
// partition too large to sort at once is cut into slabs, which are sorted one by
// one and then merged.
package spillpart

import (
	"log/slog"
	"math/bits"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// Options configure Partitions.
type Options struct {
	// Count is the number of partitions, a power of two. It is halved until
	// each can have a buffer.
	Count int
	// BufferBytes is the memory for all buffers.
	BufferBytes int
	// ScratchDir is the folder of the scratch file; empty for the default.
	ScratchDir string
	// KeepScratch leaves that file behind, for debugging.
	KeepScratch bool
	// Logger, if set, is warned when the only default folder is in RAM.
	Logger *slog.Logger
}

// queuedExtents is how many full buffers may wait to be written before Add waits.
const queuedExtents = 4

// Partitions takes triples in document order. Term ids must be dealt out densely
// from zero, which makes their low bits a perfect hash. It is not safe for
// concurrent use, and must be closed.
type Partitions struct {
	file    *scratch.File
	memory  []byte
	stages  []stage
	buffers []buffer
	chains  []scratch.Chain // the writing goroutine's, until it is done
	triples []int64         // that have left their stage, by partition
	largest int64

	full chan fullExtent
	free chan []byte
	done chan struct{}
	err  atomic.Pointer[error]
}

type buffer struct {
	extent []byte
	used   int
}

type fullExtent struct {
	partition int
	extent    []byte
}

// New returns empty partitions.
func New(o Options) *Partitions {
	count := o.Count
	for count > 1 && (o.BufferBytes/scratch.ExtentBytes(0))-queuedExtents < count {
		count /= 2
	}
	size := scratch.ExtentBytes(int64(o.BufferBytes / (count + queuedExtents)))
	p := &Partitions{
		file:    scratch.Folder{Path: o.ScratchDir, Keep: o.KeepScratch, Logger: o.Logger}.NewFile(size),
		memory:  mem.Make[byte]((count + queuedExtents) * size),
		stages:  make([]stage, count),
		buffers: make([]buffer, count),
		chains:  make([]scratch.Chain, count),
		triples: make([]int64, count),
		full:    make(chan fullExtent, queuedExtents),
		free:    make(chan []byte, queuedExtents+1),
		done:    make(chan struct{}),
	}
	for i := range count + queuedExtents {
		extent := p.memory[i*size:][:size]
		if i < count {
			p.buffers[i] = buffer{extent, scratch.HeaderBytes}
		} else {
			p.free <- extent
		}
	}
	go p.write(p.full)
	return p
}

// Add spills whole triples, laid out as sortx.Triple. The caller may reuse them
// at once. The first error of any write sticks, and a later call returns it.
func (p *Partitions) Add(triples []byte) error {
	stages := p.stages
	shift := p.shift() & 31
	for at := 0; at < len(triples); at += sortx.TripleBytes {
		t := sortx.TripleAt(triples, at)
		partition := int(t.Term()) & (len(stages) - 1)
		s := &stages[partition]
		s.add(t.Term()>>shift, t.Pair())
		if s.count == posting.BlockSize {
			p.unstage(partition)
		}
	}
	return p.failure()
}

// Largest returns the bytes of the largest partition's triples, less what is buffered.
func (p *Partitions) Largest() int64 { return p.largest * sortx.TripleBytes }

func (p *Partitions) unstage(partition int) {
	s := &p.stages[partition]
	b := &p.buffers[partition]
	if s.count == 0 {
		return
	}
	p.triples[partition] += int64(s.count)
	p.largest = max(p.largest, p.triples[partition])
	if len(b.extent)-b.used < maxPackBytes {
		clear(b.extent[b.used:]) // which ends its packs
		b.used = len(b.extent)
		p.queue(partition)
	}
	b.used = len(s.appendPack(b.extent[:b.used]))
	s.count = 0
}

func (p *Partitions) queue(partition int) {
	b := &p.buffers[partition]
	p.full <- fullExtent{partition, b.extent[:b.used]}
	next := <-p.free
	*b = buffer{next[:len(b.extent)], scratch.HeaderBytes}
}

func (p *Partitions) write(full <-chan fullExtent) {
	defer close(p.done)
	for e := range full {
		if p.failure() == nil {
			p.fail(p.file.Append(&p.chains[e.partition], e.extent))
		}
		p.free <- e.extent
	}
}

func (p *Partitions) fail(err error) {
	if err != nil {
		p.err.Store(new(err))
	}
}

func (p *Partitions) failure() error {
	if err := p.err.Load(); err != nil {
		return *err
	}
	return nil
}

// flush writes out all buffers, and frees them.
func (p *Partitions) flush() error {
	for partition := range p.buffers {
		p.unstage(partition)
		p.queue(partition)
	}
	p.stopWriting()
	return p.failure()
}

func (p *Partitions) stopWriting() {
	if p.full != nil {
		close(p.full)
		<-p.done
		p.full = nil
		p.stages = nil
		p.buffers = nil
		mem.Free(&p.memory)
	}
}

// shift is how many low bits of a term id name its partition.
func (p *Partitions) shift() uint { return uint(bits.TrailingZeros(uint(len(p.chains)))) }

// Close frees the buffers and removes the scratch file.
func (p *Partitions) Close() {
	p.stopWriting()
	p.file.Close()
}
