package poslog

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
	"github.com/ftsblob/ftsblob/spillpart"
)

const (
	benchTerms  = 100_000
	benchCells  = 200_000
	cellTokens  = 200
	benchMemory = 24 << 20 // what a lane of the default budget gives its log, with two threads
)

// text is cells of terms, whose ids are also their ranks.
type text struct {
	tokens []uint32
	counts []uint32 // of each term, in all cells
	ranked []uint32
	freqs  []uint32 // of each term, in the current cell
}

func newText() *text {
	t := &text{counts: make([]uint32, benchTerms+1), freqs: make([]uint32, benchTerms+1)}
	zipf := rand.NewZipf(testutil.Rand(1), 1.1, 1, benchTerms-1)
	for range benchCells * cellTokens {
		term := 1 + uint32(zipf.Uint64())
		t.tokens = append(t.tokens, term)
		t.counts[term]++
	}
	for term, count := range t.counts {
		if count > 0 {
			t.ranked = append(t.ranked, uint32(term))
		}
	}
	return t
}

func (t *text) TermCount() int { return len(t.counts) }

func (t *text) Freqs(dst, terms []uint32) {
	for i, term := range terms {
		dst[i] = t.freqs[term]
	}
}

func (t *text) Rank(dst, terms []uint32) error {
	copy(dst, terms)
	slices.Sort(dst)
	return nil
}

// BenchmarkSorting sets the log against a 12-byte (term, cell, position) triple for each
// token in hash partitions. Both take the tokens, and give all positions back by term.
func BenchmarkSorting(b *testing.B) {
	t := newText()
	for name, sort := range map[string]func(*testing.B) int64{"log": t.sortInLog, "triples": t.sortAsTriples} {
		b.Run(name, func(b *testing.B) {
			var spilled int64
			for b.Loop() {
				spilled = sort(b)
			}
			tokens := float64(len(t.tokens))
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/tokens, "ns/token")
			b.ReportMetric(float64(spilled)/tokens, "spilled-B/token")
		})
	}
}

func (t *text) sortInLog(b *testing.B) (spilled int64) {
	log := New(t, Options{Folder: scratch.Folder{Path: b.TempDir()}, Memory: benchMemory})
	defer log.Close()
	var distinct []uint32
	for cell := range slices.Chunk(t.tokens, cellTokens) {
		room, err := log.Room(len(cell))
		require.NoError(b, err)
		copy(room, cell)
		log.KeepRow(room, 0)
		// A lane counts its terms anyway, so this is more than the log really costs.
		distinct = distinct[:0]
		for _, term := range cell {
			if t.freqs[term] == 0 {
				distinct = append(distinct, term)
			}
			t.freqs[term]++
		}
		require.NoError(b, log.EndCell(distinct))
		for _, term := range distinct {
			t.freqs[term] = 0
		}
	}
	require.NoError(b, log.Finish())
	r := log.NewReader([][]uint32{t.ranked})
	var positions posting.Block
	for range len(t.tokens) / posting.BlockSize {
		r.ReadPositions(positions[:])
	}
	require.NoError(b, r.Err())
	return log.out.Spool.Size()
}

func (t *text) sortAsTriples(b *testing.B) (spilled int64) {
	partitions := spillpart.New(spillpart.Options{Count: 128, BufferBytes: benchMemory, ScratchDir: b.TempDir()})
	defer partitions.Close()
	triples := make([]byte, cellTokens*sortx.TripleBytes)
	for cell := range benchCells {
		for position, term := range t.tokens[cell*cellTokens:][:cellTokens] {
			sortx.TripleAt(triples, position*sortx.TripleBytes).Set(term, uint32(cell), uint32(position))
		}
		require.NoError(b, partitions.Add(triples))
	}
	sorted, err := partitions.Sort(b.Context(), spillpart.SortOptions{
		Ranked:  t.ranked,
		Triples: func(term uint32) uint32 { return t.counts[term] },
		Memory:  benchMemory,
	})
	require.NoError(b, err)
	unread := make([]int64, sorted.Partitions())
	var cells, positions posting.Block
	for _, term := range t.ranked {
		p := sorted.Partition(term)
		unread[p] += int64(t.counts[term])
		for unread[p] > 0 {
			sorted.ReadBlock(p, &cells, &positions)
			unread[p] -= posting.BlockSize
		}
	}
	require.NoError(b, sorted.Err())
	return int64(len(t.tokens)) * sortx.TripleBytes
}
