package fts_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func randomPruning(rng *rand.Rand) (p blob.Pruning) {
	if rng.IntN(3) == 0 {
		p = blob.Pruning{MaxTokens: rng.Uint32N(20), MaxDistinctTokens: rng.Uint32N(8), MaxDocShare: float64(rng.IntN(3)) / 50}
	}
	return p
}

// randomBuilder varies all that must not change the bytes.
func randomBuilder(t *testing.T, rng *rand.Rand, c testindex.Corpus, o fts.Options) *fts.Builder {
	o.Threads = 1 + rng.IntN(4)
	o.Partitions = 1 << rng.IntN(9)
	o.SpillThreshold = rng.Int64N(1<<rng.IntN(20)) * rng.Int64N(2)
	o.MaxPartitionBytes = rng.Int64N(1<<rng.IntN(18)) * rng.Int64N(2)
	b := c.Builder(t, o)
	if rng.IntN(3) > 0 {
		b.Shrink(o.Threads, 128<<10<<rng.IntN(4))
	}
	return b
}

func TestAnyOptionsGiveTheNaiveIndex(t *testing.T) {
	seen := map[string]int{}
	for seed := range 40 {
		rng := testutil.Rand(seed)
		o := fts.Options{Format: blob.Format(seed % 2), Pruning: randomPruning(rng)}
		corpus := testindex.Random(rng, 6000, o.Format == blob.Compact && rng.IntN(2) == 0)
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			want, wantStats := corpus.Build(t, o)
			corpus.RequireHeldBy(t, corpus.Open(t, want), o.Pruning)
			for range 2 {
				var log bytes.Buffer
				o.Logger = slog.New(slog.NewTextHandler(&log, nil))
				got, stats := corpus.Finish(t, randomBuilder(t, rng, corpus, o))
				require.True(t, bytes.Equal(want, got), "the bytes differ: %+v", stats)
				require.Equal(t, counts(wantStats), counts(stats))
				for _, step := range []string{"spill threshold", "postings filled", "vocabulary filled", "merged a partition", "merged runs"} {
					seen[step] += strings.Count(log.String(), step)
				}
				if c := stats.Columns; c[0].Spilled != c[len(c)-1].Spilled {
					seen["RAM and spilled columns mixed"]++
				}
			}
		})
	}
	require.Len(t, seen, 6)
	for step, times := range seen {
		require.Positive(t, times, "no build logged %q", step)
	}
}

func TestAnyOptionsGiveTheNaivePositions(t *testing.T) {
	seen := map[string]int{}
	for seed := range 30 {
		rng := testutil.Rand(seed)
		o := fts.Options{Pruning: randomPruning(rng)}
		corpus := testindex.Random(rng, 4000, seed%4 == 0).WithPositions(rng)
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			want, wantStats := corpus.Build(t, o)
			corpus.RequireHeldBy(t, corpus.Open(t, want), o.Pruning)
			for range 2 {
				var log bytes.Buffer
				o.Logger = slog.New(slog.NewTextHandler(&log, nil))
				got, stats := corpus.Finish(t, randomBuilder(t, rng, corpus, o))
				require.True(t, bytes.Equal(want, got), "the bytes differ: %+v", stats)
				require.Equal(t, counts(wantStats), counts(stats))
				for _, step := range []string{"spilled a column", "too many slabs", "vocabulary filled", "merged a partition", "merged runs"} {
					seen[step] += strings.Count(log.String(), step)
				}
			}
		})
	}
	for step, times := range seen {
		require.Positive(t, times, "no build logged %q", step)
	}
}

func counts(s fts.Stats) []int64 {
	return []int64{int64(s.Documents), s.Bytes, s.Terms, s.Postings, s.Tokens,
		s.CutTokens, s.DroppedWords, s.CappedTokens, s.CappedDistinctTokens, s.DroppedTerms}
}

func TestTheOrderOfCallsAcrossColumnsDoesNotMatter(t *testing.T) {
	for seed := range 8 {
		rng := testutil.Rand(seed)
		corpus := testindex.Random(rng, 4000, false)
		want, _ := corpus.Build(t, fts.Options{})

		// One column after another, each registered only then, in Arrow batches.
		b := randomBuilder(t, rng, testindex.Corpus{}, fts.Options{})
		for i, column := range corpus.Columns {
			id, err := b.RegisterColumn(column)
			require.NoError(t, err)
			batch := arrowBatch(corpus, i)
			half := int(corpus.Documents / 2)
			first, second := batch, batch
			first.Offsets = batch.Offsets[:half+1]
			second.Offsets = nil
			second.ValidityOffset = half
			for _, offset := range batch.Offsets[half:] {
				second.LargeOffsets = append(second.LargeOffsets, int64(offset))
			}
			require.NoError(t, b.AddBatch(id, 0, first))
			require.NoError(t, b.AddBatch(id, uint32(half), second))
		}
		got, _, err := b.Finish()
		require.NoError(t, err)
		require.True(t, bytes.Equal(want, got), "seed %d", seed)
	}
}

// arrowBatch puts text under its nulls, as Arrow allows.
func arrowBatch(c testindex.Corpus, column int) fts.Batch {
	batch := fts.Batch{Offsets: []int32{0}, Validity: make([]byte, c.Documents/8+1)}
	rows := c.Rows
	for doc := range c.Documents {
		text := "null"
		if len(rows) > 0 && rows[0].Doc == doc {
			if cells := rows[0].Cells; column < len(cells) {
				text = cells[column]
				batch.Validity[doc/8] |= 1 << (doc % 8)
			}
			rows = rows[1:]
		}
		batch.Data = append(batch.Data, text...)
		batch.Offsets = append(batch.Offsets, int32(len(batch.Data)))
	}
	return batch
}

func TestAnyNumberOfThreadsGivesTheSameBytes(t *testing.T) {
	rng := testutil.Rand(1)
	corpus := testindex.Lines(60_000, func(doc int) string {
		return fmt.Sprintf("all d%d %s", doc, strings.Repeat(fmt.Sprintf("w%d w%d ", rng.IntN(30), rng.IntN(9000)), 1+doc%3))
	})
	for i, format := range []blob.Format{blob.Compact, blob.Infino, blob.Compact} {
		corpus.Columns[0].Positions = i == 2
		want, _ := corpus.Build(t, fts.Options{Format: format, Threads: 1})
		for _, threads := range []int{2, 8} {
			got, _ := corpus.Build(t, fts.Options{Format: format, Threads: threads})
			require.True(t, bytes.Equal(want, got), "%v with %d threads", format, threads)
		}
	}
}
