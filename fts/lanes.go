package fts

import (
	"math"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/internal/guard"
)

// lanes deals text out to the lanes. Each takes whole batches off one queue, so
// it sees a column's documents in order, though not all of them.
type lanes struct {
	*build
	all []*lane

	// These are set while the lanes run on goroutines of their own.
	queue   chan *batch
	spare   chan *batch // in which nil stands for one of smallBatches
	filling *batch
	running sync.WaitGroup
	started int
	// nextStart is the bytes of text at which more lanes may be due.
	nextStart int64
}

// batch is a copy of some cells, or else a loan.
type batch struct {
	text  []byte
	cells []batchCell
	loan  loan
}

// loan is cells that a lane reads where the caller has them.
type loan struct {
	addTo    func(*lane) error
	giveBack func()
}

type batchCell struct {
	column *column
	doc    uint32
	shape  uint32 // the size of its copy<<formBits | its form
}

const (
	batchCellBytes = 8 + 4 + 4
	// A build starts no goroutine before it has this much text.
	minBatchBytes = 128 << 10
	// After that, a batch is one part in so many of the text before it.
	batchesSoFar = 32
)

// smallBatches has those of minBatchBytes that no builder is using, so that a small
// builder that is idle holds only the one that it fills.
var smallBatches = sync.Pool{New: func() any { return new(batch) }}

// add takes a cell, which brings the text to so many bytes.
func (ls *lanes) add(c *column, doc uint32, cell *content, soFar int64) {
	if !ls.startIfDue(soFar) {
		ls.fail(ls.first().add(c, doc, cell))
		return
	}
	b := ls.filling
	if cell.size > cap(b.text)-len(b.text) {
		b = ls.send()
		if cell.size > ls.budget.batchText {
			ls.lendCell(c, doc, *cell)
			return
		}
	}
	// Small batches keep the lanes even in a short build. Large ones leave
	// longer stretches of postings to merge.
	enough := int(min(max(soFar/batchesSoFar, minBatchBytes), int64(ls.budget.batchText)))
	if need := max(enough, cell.size); len(b.cells) == 0 && cap(b.text) < need {
		b.allocate(min(max(need, 4*cap(b.text)), ls.budget.batchText))
	}
	b.text = cell.appendTo(b.text)
	b.cells = append(b.cells, batchCell{c, doc, uint32(cell.size)<<formBits | uint32(cell.form)})
	if len(b.cells) == cap(b.cells) || len(b.text) >= enough {
		ls.send()
	}
}

// allocate gives the cells a third as much memory as the text.
func (b *batch) allocate(textBytes int) {
	b.text, b.cells = make([]byte, 0, textBytes), make([]batchCell, 0, textBytes/3/batchCellBytes)
}

func (ls *lanes) first() *lane {
	if len(ls.all) == 0 {
		ls.all = append(ls.all, newLane(ls.build))
		ls.all[0].leaseFirst()
	}
	return ls.all[0]
}

// startIfDue reports whether the lanes run on their own, with so many bytes of text.
func (ls *lanes) startIfDue(soFar int64) bool {
	if soFar >= ls.nextStart {
		ls.nextStart = ls.startMore(soFar)
	}
	return ls.queue != nil
}

// startMore starts the lanes that are due, and returns the next nextStart.
func (ls *lanes) startMore(soFar int64) int64 {
	switch {
	case soFar < minBatchBytes:
		return minBatchBytes
	case ls.options.Pool != nil:
		return ls.startPooled(soFar)
	case ls.options.Threads == 1:
	case soFar < ls.budget.earlyText:
		ls.startUpTo(min(ls.budget.lanes, earlyLanes))
		return ls.budget.earlyText
	default:
		ls.startUpTo(ls.budget.lanes)
	}
	return math.MaxInt64
}

func (ls *lanes) startUpTo(count int) {
	for ; ls.started < count; ls.started++ {
		if ls.started == len(ls.all) {
			ls.all = append(ls.all, newLane(ls.build))
		}
		ls.start(ls.all[ls.started])
	}
}

// start gives a lane a goroutine, and the queue one more batch.
func (ls *lanes) start(l *lane) {
	if ls.queue == nil {
		batches := ls.budget.lanes + spareBatches
		ls.queue, ls.spare = make(chan *batch, batches), make(chan *batch, batches)
		for range spareBatches {
			ls.spare <- nil
		}
		ls.takeSpare()
	}
	ls.spare <- nil
	l.peers = ls.budget.lanes
	isFirst := l == ls.all[0]
	recalled := l.offer(isFirst)
	ls.running.Go(func() { ls.work(l, isFirst, recalled) })
}

// send queues the batch being filled, and waits until there is another.
func (ls *lanes) send() *batch {
	if len(ls.filling.cells) > 0 {
		ls.queue <- ls.filling
		ls.takeSpare()
	}
	return ls.filling
}

func (ls *lanes) takeSpare() {
	b := <-ls.spare
	if b == nil {
		b = smallBatches.Get().(*batch)
	}
	b.text, b.cells = b.text[:0], b.cells[:0]
	ls.filling = b
}

func (ls *lanes) putSpare(b *batch) {
	if cap(b.text) == minBatchBytes {
		smallBatches.Put(b)
		b = nil
	}
	ls.spare <- b
}

// lend hands cells to a lane without a copy. They bring the text to so many bytes.
func (ls *lanes) lend(cells loan, soFar int64) {
	if !ls.startIfDue(soFar) {
		defer cells.giveBack()
		ls.fail(cells.addTo(ls.first()))
		return
	}
	ls.send() // which has earlier documents
	ls.queue <- &batch{loan: cells}
}

// lendCell waits until a lane is done with a cell that is too large to copy.
func (ls *lanes) lendCell(c *column, doc uint32, cell content) {
	returned := make(chan struct{})
	ls.queue <- &batch{loan: loan{
		addTo:    func(l *lane) error { return l.add(c, doc, &cell) },
		giveBack: func() { close(returned) },
	}}
	<-returned
}

func (ls *lanes) work(l *lane, isFirst bool, recalled <-chan struct{}) {
	for {
		select {
		case b, open := <-ls.queue:
			if !open {
				l.lease.Withdraw()
				return
			}
			ls.workOn(l, b)
		case <-recalled:
			ls.giveBack(l)
			if !isFirst {
				ls.retire(l)
				return
			}
			recalled = l.offer(isFirst)
		}
	}
}

func (ls *lanes) workOn(l *lane, b *batch) {
	ls.withWorker(l, func(l *lane) error { return l.addBatch(b) })
	if b.loan.giveBack == nil {
		ls.putSpare(b)
		return
	}
	ls.guarded(func() error {
		b.loan.giveBack()
		return nil
	})
}

// withWorker runs a lane's heavy work, unless the build has failed.
func (ls *lanes) withWorker(l *lane, work func(*lane) error) {
	if err := ls.failure(); err != nil {
		ls.fail(err)
		return
	}
	ls.guarded(func() error {
		return l.lease.Work(ls.ctx, func() error { return work(l) })
	})
}

func (l *lane) addBatch(b *batch) error {
	if b.loan.addTo != nil {
		return b.loan.addTo(l)
	}
	rest := b.text
	for _, copied := range b.cells {
		size := int(copied.shape >> formBits)
		cell := content{form: form(copied.shape & (1<<formBits - 1)), text: rest[:size], size: size}
		rest = rest[size:]
		if err := l.add(copied.column, copied.doc, &cell); err != nil {
			return err
		}
	}
	return nil
}

// guarded makes the error of a lane's work the build's, and so too a panic in the
// logger or the progress callback that it calls.
func (ls *lanes) guarded(work func() error) { ls.fail(guard.Call("building", work)) }

// drain waits until the lanes have taken in all text, and ends their goroutines.
func (ls *lanes) drain() {
	ls.started = 0
	ls.nextStart = 0
	if ls.queue == nil {
		return
	}
	ls.queue <- ls.filling
	close(ls.queue)
	ls.running.Wait()
	ls.queue, ls.spare, ls.filling = nil, nil, nil
}

// each runs work on all lanes at once, and returns the build's first error.
func (ls *lanes) each(work func(*lane) error) error {
	if err := ls.failure(); err != nil || len(ls.all) == 0 {
		return err
	}
	if len(ls.all) == 1 {
		ls.withWorker(ls.all[0], work)
		return ls.failure()
	}
	for _, l := range ls.all {
		ls.running.Go(func() { ls.withWorker(l, work) })
	}
	ls.running.Wait()
	return ls.failure()
}

// reset keeps only the first lane, for the next build, and in a pool none.
func (ls *lanes) reset() {
	ls.drain()
	if ls.options.Pool != nil {
		ls.free()
	}
	if len(ls.all) == 0 {
		return
	}
	// Removing a large scratch file is work worth sharing.
	for _, l := range ls.all[1:] {
		ls.running.Go(l.freeHoldings)
	}
	ls.all[0].reset()
	ls.running.Wait()
	ls.all = slices.Delete(ls.all, 1, len(ls.all))
}

func (ls *lanes) free() {
	for _, l := range ls.all {
		l.freeHoldings()
		l.lease.Close()
	}
	ls.all = nil
}
