package fts

import (
	"cmp"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/sortx"
	"github.com/ftsblob/ftsblob/spillpart"
)

// stagedTriples is how many triples go to the partitions in one call.
const stagedTriples = token.BatchTokens

// makeRoom frees memory in a lane that is full. Spilling moves postings only, so
// once terms take more than they do, all is sealed as a run instead.
func (l *lane) makeRoom() error {
	if len(l.resident) == 0 || l.residentBytes() < l.vocabularyBytes() {
		return l.seal("the vocabulary filled the memory budget")
	}
	var largest []*laneColumn
	for i := range l.columns {
		if c := &l.columns[i]; c.held.triples > 0 {
			largest = append(largest, c)
		}
	}
	slices.SortFunc(largest, func(a, b *laneColumn) int { return cmp.Compare(b.held.triples, a.held.triples) })
	// Spill the fewest columns that hold half of the triples.
	var freedBytes int64
	n := 0
	for 2*freedBytes < int64(len(l.resident)) {
		freedBytes += largest[n].held.triples * sortx.TripleBytes
		n++
	}
	return l.spillColumns(largest[:n], "postings filled the memory budget")
}

func (l *lane) checkThreshold(c *laneColumn) error {
	threshold := l.options.SpillThreshold
	held := c.held.triples*sortx.TripleBytes + int64(c.held.terms)*int64(mem.SizeOf[term]())
	if threshold == 0 || c.spilled || held*int64(l.peers) <= threshold {
		return nil
	}
	return l.spillColumns([]*laneColumn{c}, "the column passed the spill threshold")
}

// checkScratch follows a cell of c. It seals the lane before a partition outgrows an
// external merge, or its positions have more slabs than can be read at once.
func (l *lane) checkScratch(c *laneColumn) error {
	switch {
	case c.spilled && l.partitions != nil && l.partitions.Largest() >= spillpart.MaxRuns*int64(l.bufferBytes()):
		return l.seal("a partition grew too large")
	case c.info.Positions && l.positions.Full():
		return l.seal("the positions have too many slabs")
	}
	return nil
}

// spillColumns drains the triples of columns from RAM into the partitions, where
// their later ones go too.
func (l *lane) spillColumns(columns []*laneColumn, reason string) error {
	start := time.Now()
	if l.staging == nil {
		l.staging = make([]byte, 0, stagedTriples*sortx.TripleBytes)
	}
	var leaving int64
	for _, c := range columns {
		c.spilled = true
		leaving += c.held.triples * sortx.TripleBytes
	}
	kept := l.resident[:0]
	allLeave := leaving == int64(len(l.resident))
	for triples := range slices.Chunk(l.resident, cap(l.staging)) {
		if !allLeave {
			kept, triples = l.separate(kept, triples)
		}
		if err := cmp.Or(l.spill(triples), l.ctx.Err()); err != nil {
			return err
		}
	}
	l.resident = kept
	if 2*len(kept) <= cap(kept) {
		l.resident = mem.Grow(kept, len(kept))
	}

	for _, c := range columns {
		l.options.Logger.Info("spilled a column", "reason", reason, "column", c.info.Name,
			"first_doc", l.cells[c.held.firstCell].doc, "last_doc", l.cells[c.held.lastCell].doc,
			"bytes", c.held.triples*sortx.TripleBytes, "time", time.Since(start))
		c.held.triples = 0
	}
	return nil
}

// separate appends to kept the triples of columns in RAM, and returns the rest.
func (l *lane) separate(kept, triples []byte) (_, leaving []byte) {
	leaving = l.staging[:0]
	for triple := range slices.Chunk(triples, sortx.TripleBytes) {
		id := sortx.TripleAt(triple, 0).Term()
		if l.columns[l.vocabulary.terms[id].column()].spilled {
			leaving = append(leaving, triple...)
		} else {
			kept = append(kept, triple...)
		}
	}
	return kept, leaving
}

func (l *lane) spill(triples []byte) error {
	if l.partitions == nil {
		l.partitions = spillpart.New(spillpart.Options{
			Count: l.options.Partitions, BufferBytes: l.bufferBytes(),
			ScratchDir: l.options.ScratchDir, KeepScratch: l.options.KeepScratch, Logger: l.options.Logger,
		})
	}
	l.counts.spilledBytes += int64(len(triples))
	l.counts.unsortedBytes += int64(len(triples))
	return l.partitions.Add(triples)
}

// seal writes all that the lane holds as a sorted run, and starts afresh.
func (l *lane) seal(reason string) error {
	defer l.freeHoldings()
	if len(l.cells) == 0 {
		return nil
	}
	start := time.Now()
	order := l.streamOrder()
	if err := l.sort(order); err != nil {
		return err
	}
	bytes, err := l.runs.Seal(l.ctx, l.withPositions(l.sorted.stream), order)
	if err != nil {
		return err
	}
	l.options.Logger.Info("sealed a run", "reason", reason, "first_doc", l.cells[0].doc, "last_doc", l.cells[len(l.cells)-1].doc,
		"terms", len(l.sorted.ranked), "bytes", bytes, "time", time.Since(start))
	return nil
}
