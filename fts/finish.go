package fts

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/posting"
)

// Finish returns the blob, which is the caller's and outside the budget.
func (b *Builder) Finish() ([]byte, Stats, error) {
	var out bytes.Buffer
	stats, err := b.FinishTo(&out)
	if err != nil {
		return nil, Stats{}, err
	}
	return out.Bytes(), stats, nil
}

// FinishFile replaces the file at path with the blob, durably, and as a whole or
// not at all. If no file can be created there, the builder can still be finished.
func (b *Builder) FinishFile(path string) (stats Stats, err error) {
	b.lanes.drain() // so that no batch stays lent, whatever fails
	if err := b.usable(); err != nil {
		return Stats{}, err
	}
	var written time.Time
	err = atomicfile.Write(path, func(w io.Writer) error {
		if stats, err = b.FinishTo(w); err == nil {
			b.progress.start(PhaseSync, 0)
		}
		written = time.Now()
		return err
	})
	if err != nil {
		if !written.IsZero() {
			b.end(err)
		}
		return Stats{}, err
	}
	stats.Times.Sync = time.Since(written)
	return stats, nil
}

// FinishTo writes the blob to w from front to back, so w may be a pipe. It may call w
// from goroutines of its own, one at a time, and returns a panic there as an error.
func (b *Builder) FinishTo(w io.Writer) (Stats, error) {
	defer runtime.KeepAlive(b)
	b.lanes.drain()
	if err := b.usable(); err != nil {
		return Stats{}, err
	}
	b.budgetFinish()
	stats, err := b.finish(w)
	b.release()
	b.end(err)
	return stats, err
}

func (b *Builder) end(err error) {
	b.ended = ErrFinished
	if err != nil {
		b.ended = fmt.Errorf("%w: it failed: %w", ErrFinished, err)
	}
}

func (b *Builder) finish(w io.Writer) (Stats, error) {
	var times PhaseTimes
	lap := func(phase *time.Duration) {
		now := time.Now()
		*phase = now.Sub(b.started)
		b.started = now
	}
	if err := b.lanes.each((*lane).flushShort); err != nil {
		return Stats{}, err
	}
	lap(&times.Add)

	contents := blob.Contents{Schema: b.schema(), Documents: b.documents, Stored: b.eachStored, Progress: b.progress.set}
	if b.ids.Len() > 0 {
		contents.IDs = b.ids.Each
	}
	if err := b.sortLanes(); err != nil {
		return Stats{}, err
	}
	lap(&times.Sort)

	runs := b.runs.Len()
	terms, stop, err := b.mergeStreams(contents.StreamOrder())
	if err != nil {
		return Stats{}, err
	}
	defer stop()
	contents.Terms = terms
	lap(&times.Merge)

	b.progress.start(PhaseWrite, b.total(func(c *laneCounts) int64 { return c.postings }))
	resources := b.options.resources()
	resources.Memory = b.budget.writer
	summary, err := blob.Write(b.ctx, w, contents, resources)
	if err != nil {
		return Stats{}, err
	}
	lap(&times.Write)

	stats := b.stats(summary)
	stats.Runs = runs
	stats.Times = times
	return stats, nil
}

// sortLanes readies the lanes' streams. If there are runs, it instead seals the
// lanes too, which leaves their memory for reading runs.
func (b *Builder) sortLanes() error {
	b.progress.start(PhaseSort, b.total(func(c *laneCounts) int64 { return c.unsortedBytes }))
	if b.runs.Len() > 0 {
		return b.lanes.each(func(l *lane) error { return l.seal("the build is finishing") })
	}
	return b.lanes.each(func(l *lane) error { return l.sort(l.streamOrder()) })
}

// mergeStreams joins the runs, or else the lanes, for blob.Write. They work until stop is called.
func (b *Builder) mergeStreams(order []int) (_ run.Source, stop func(), err error) {
	if b.runs.Len() > 0 {
		return b.mergeRuns(order)
	}
	var sources []run.Source
	for _, l := range b.lanes.all {
		sources = append(sources, l.sorted.stream)
	}
	if len(sources) < 2 {
		return b.withPositions(sources), func() {}, nil
	}
	feeds := run.ReadAhead(b.ctx, sources, order, b.options.workers())
	for i := range sources {
		sources[i] = feeds.Source(i)
	}
	// Positions may be too many for any slice, so their columns are merged on one core.
	merged := b.withPositions(sources)
	return func(column int) posting.Stream {
		if column != blob.IDColumn && b.columns[column].info.Positions {
			return merged(column)
		}
		return feeds.Sliced(column)
	}, feeds.Stop, nil
}

// withPositions merges the postings of each lane with its positions.
func (b *Builder) withPositions(postings []run.Source) run.Source {
	sources := make([]run.Source, len(postings))
	for i, l := range b.lanes.all {
		sources[i] = l.withPositions(postings[i])
	}
	return run.Vouch(run.Merge(sources))
}

func (b *Builder) mergeRuns(order []int) (_ run.Source, stop func(), err error) {
	b.progress.start(PhaseMerge, 0)
	progress := func(done, total int) {
		b.progress.update(func(p *Progress) { p.Done, p.Total = int64(done), int64(total) })
	}
	err = b.charge.Work(b.ctx, func() error { return b.runs.Reduce(b.ctx, order, b.options.Logger, progress) })
	if err != nil {
		return nil, nil, err
	}
	cores := b.lanes.cores()
	if slices.ContainsFunc(b.columns, func(c *column) bool { return c.info.Positions }) {
		cores = 1
	}
	terms, stop := run.MergeOn(b.ctx, cores, b.runs.Sources(), order, b.options.workers())
	return terms, stop, nil
}

func (b *Builder) total(count func(*laneCounts) int64) (sum int64) {
	for _, l := range b.lanes.all {
		sum += count(&l.counts)
	}
	return sum
}

func (b *Builder) stats(summary blob.Summary) Stats {
	s := Stats{Documents: summary.Documents, Bytes: summary.Bytes, DroppedTerms: summary.DroppedTerms}
	for i, c := range summary.Columns {
		s.Columns = append(s.Columns, ColumnStats{Name: b.columns[i].info.Name, ColumnStats: c})
		s.Terms += c.Terms
		s.Postings += c.Postings
		s.Tokens += c.Tokens
	}
	for _, l := range b.lanes.all {
		s.SpilledBytes += l.counts.spilledBytes
		s.MergedPartitions += l.counts.mergedPartitions
		s.CutTokens += l.counts.cut
		s.DroppedWords += l.counts.dropped
		s.CappedTokens += l.counts.capped
		s.CappedDistinctTokens += l.counts.cappedDistinct
		for _, c := range l.columns {
			if c.spilled && c.number != blob.IDColumn {
				s.Columns[c.number].Spilled = true
			}
		}
	}
	return s
}
