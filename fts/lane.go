package fts

import (
	"cmp"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/pool"
	"github.com/ftsblob/ftsblob/internal/poslog"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/spillpart"
)

// lane inverts a share of the documents on one core, within a share of the
// memory, and needs nothing from the other lanes.
type lane struct {
	*build
	peers      int          // the lanes that share the documents, this one included
	share      int          // of the budget, in bytes
	extraBytes int          // on top of that
	columns    []laneColumn // by number + 1, so that the ids come first
	tokenizers map[analysis.Analyzer]analysis.Tokenizer
	sink       token.Placer // of which a column without positions uses only the Batcher
	content    content      // of the cell being added
	scan       scan
	short      shortCells
	weigher    *weigher // nil until a cell has weights

	vocabulary vocabulary
	// cells has each cell with tokens. A triple names its document by a place
	// here, so one look gives both its number and its length, and columns with
	// few documents cost little.
	cells []cell
	links []uint32 // from each cell to the next of its column
	// resident has the triples of the columns in RAM, partitions those of the rest.
	resident   []byte
	partitions *spillpart.Partitions
	staging    []byte
	positions  *poslog.Log // nil until a cell has some
	sorted     sortedLane

	counts laneCounts

	// lease is the lane's memory in a pool, and nil outside one.
	lease  *pool.Loan
	leased atomic.Bool
}

type cell struct{ doc, length uint32 }

type laneColumn struct {
	*column
	tokenizer analysis.Tokenizer // nil until it is needed
	spilled   bool
	hasShort  bool // among the lane's short cells
	held      columnHolding
}

// columnHolding is what a lane has of a column since it was last sealed.
type columnHolding struct {
	cells, firstCell, lastCell uint32
	terms                      uint32
	triples                    int64 // in RAM
}

// laneCounts add up to the Stats.
type laneCounts struct {
	postings, spilledBytes, unsortedBytes int64
	mergedPartitions                      int
	cut, dropped, capped, cappedDistinct  int64
}

func newLane(b *build) *lane {
	l := &lane{build: b, peers: 1, vocabulary: newVocabulary(), tokenizers: map[analysis.Analyzer]analysis.Tokenizer{}}
	l.sink.Consume = l.countTokens
	l.share = b.budget.lane
	if b.options.Pool != nil {
		l.share = leastShareBytes
		l.lease = b.options.pool().NewLoan()
	}
	return l
}

func (l *lane) column(c *column) *laneColumn {
	if missing := c.number + 2 - len(l.columns); missing > 0 {
		l.columns = append(l.columns, make([]laneColumn, missing)...)
	}
	lc := &l.columns[c.number+1]
	lc.column = c
	return lc
}

func (l *lane) tokenizerOf(c *laneColumn) analysis.Tokenizer {
	if c.tokenizer == nil {
		c.tokenizer = l.tokenizer(c.analyzer)
	}
	return c.tokenizer
}

// tokenizer shares one between columns with equal analyzers, as each may hold a cache.
func (l *lane) tokenizer(a analysis.Analyzer) analysis.Tokenizer {
	if !reflect.ValueOf(a).Comparable() {
		return a.NewTokenizer()
	}
	if l.tokenizers[a] == nil {
		tokenizer := a.NewTokenizer()
		if sharer, ok := tokenizer.(token.Sharer); ok {
			for _, other := range l.tokenizers {
				sharer.ShareWith(other)
			}
		}
		l.tokenizers[a] = tokenizer
	}
	return l.tokenizers[a]
}

// dropTokenizers is for after a panic, which may leave text inside one.
func (l *lane) dropTokenizers() {
	clear(l.tokenizers)
	l.weigher = nil
	for i := range l.columns {
		l.columns[i].tokenizer = nil
	}
	l.sink = token.Placer{Batcher: token.Batcher{Consume: l.countTokens}}
}

// streamOrder returns the numbers of the lane's columns, as blob.Write orders them.
func (l *lane) streamOrder() []int {
	var order []int
	for _, c := range l.columns[min(1, len(l.columns)):] {
		if c.column != nil {
			order = append(order, c.number)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(l.columns[a+1].info.Name, l.columns[b+1].info.Name) })
	if len(l.columns) > 0 {
		order = append(order, blob.IDColumn)
	}
	return order
}

// clearHoldings empties the lane, and keeps its arrays.
func (l *lane) clearHoldings() {
	l.sorted.free()
	if l.partitions != nil {
		l.partitions.Close()
		l.partitions = nil
	}
	if l.positions != nil {
		l.positions.Close()
		l.positions = nil
	}
	l.vocabulary.clear()
	l.cells, l.links, l.resident = l.cells[:0], l.links[:0], l.resident[:0]
	l.counts.unsortedBytes = 0
	for i := range l.columns {
		l.columns[i].held = columnHolding{}
	}
}

// freeHoldings empties the lane, and frees its arrays: the next documents may
// need the memory in other shares.
func (l *lane) freeHoldings() {
	l.vocabulary.free()
	mem.Free(&l.cells)
	mem.Free(&l.links)
	mem.Free(&l.resident)
	l.clearHoldings()
}

// reset readies the lane for another build.
func (l *lane) reset() {
	if l.isSmall() {
		l.clearHoldings()
	} else {
		l.freeHoldings()
	}
	for i := range l.columns {
		l.columns[i].spilled = false
		l.columns[i].hasShort = false
	}
	l.short.clear()
	l.counts = laneCounts{}
	l.peers = 1
	l.sink.StartCell() // which forgets an error
}
