package fts

import (
	"iter"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/sortx"
	"github.com/ftsblob/ftsblob/spillpart"
)

// sort readies l.sorted to stream the lane's columns in the given order. The lane
// takes no more cells until it is emptied.
func (l *lane) sort(order []int) error {
	if !l.isSmall() {
		mem.Free(&l.vocabulary.slots)
	}
	l.sorted.lane = l
	if err := l.rankTerms(order); err != nil {
		return err
	}
	if l.positions != nil {
		if err := l.sortPositions(order); err != nil {
			return err
		}
	}
	if l.partitions != nil {
		if err := l.sortPartitions(order); err != nil {
			return err
		}
	}
	return l.sortResident()
}

// rankTerms ranks the terms that are in any document.
func (l *lane) rankTerms(order []int) (err error) {
	terms := l.vocabulary.terms
	inAnyDocument := func(yield func(uint32) bool) {
		for id := range terms {
			if terms[id].docFreq > 0 && !yield(uint32(id)) {
				return
			}
		}
	}
	s := &l.sorted
	s.ranked = mem.Make[uint32](len(terms))
	s.byColumn, err = l.rank(s.ranked, inAnyDocument, order)
	total := 0
	for _, ids := range s.byColumn {
		total += len(ids)
	}
	s.ranked = s.ranked[:total]
	return err
}

// rank puts terms into dst by column, in the given order, and then by text. It returns
// each column's part of dst.
func (l *lane) rank(dst []uint32, ids iter.Seq[uint32], order []int) (byColumn [][]uint32, err error) {
	terms := l.vocabulary.terms
	counts := make([]uint32, len(l.columns))
	for id := range ids {
		counts[terms[id].column()]++
	}
	byColumn = make([][]uint32, len(l.columns))
	for _, number := range order {
		n := counts[number+1]
		byColumn[number+1] = dst[:0:n]
		dst = dst[n:]
	}
	for id := range ids {
		column := terms[id].column()
		byColumn[column] = append(byColumn[column], id)
	}
	for _, ids := range byColumn {
		if err := sortx.LexOrder(l.ctx, ids, l.vocabulary.text); err != nil {
			return nil, err
		}
	}
	return byColumn, nil
}

func (l *lane) sortPartitions(order []int) (err error) {
	v := &l.vocabulary
	ranked := mem.Make[uint32](len(l.sorted.ranked))[:0]
	defer mem.Free(&ranked)
	for _, number := range order {
		if l.columns[number+1].spilled {
			ranked = append(ranked, l.sorted.byColumn[number+1]...)
		}
	}
	start := time.Now()
	l.sorted.spilled, err = l.partitions.Sort(l.ctx, spillpart.SortOptions{
		Ranked:            ranked,
		Triples:           func(id uint32) uint32 { return v.terms[id].docFreq },
		Memory:            int64(l.bufferBytes() + max(l.spareBytes(), 0)),
		MaxPartitionBytes: l.options.MaxPartitionBytes,
		Progress: func(bytes int64, merged bool) {
			l.progress.advance(PhaseSort, bytes)
			if merged {
				l.counts.mergedPartitions++
				l.options.Logger.Info("merged a partition", "reason", "too large to sort at once",
					"first_doc", l.cells[0].doc, "last_doc", l.cells[len(l.cells)-1].doc, "bytes", bytes, "time", time.Since(start))
			}
			start = time.Now()
		},
	})
	if err == nil {
		l.sorted.partitions = make([]packed.Buffer, l.sorted.spilled.Partitions())
	}
	return err
}

func (l *lane) sortResident() error {
	if len(l.resident) == 0 {
		return nil
	}
	terms := l.vocabulary.terms
	slots := mem.Make[uint32](len(terms))
	defer mem.Free(&slots)
	for id := range terms {
		if t := &terms[id]; !l.columns[t.column()].spilled {
			slots[id] = t.docFreq
		}
	}
	sortx.Place(slots, 0, l.sorted.ranked)
	l.sorted.pairs = mem.Make[sortx.Pair](len(l.resident) / sortx.TripleBytes)
	const triplesAtOnce = 64 << 10 // between two looks at the context
	for triples := range slices.Chunk(l.resident, triplesAtOnce*sortx.TripleBytes) {
		if err := l.ctx.Err(); err != nil {
			return err
		}
		sortx.Scatter(l.sorted.pairs, slots, 0, triples)
	}
	return nil
}
