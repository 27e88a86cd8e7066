package spillpart

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

func TestTriplesComeBackInRankOrder(t *testing.T) {
	const partitions, terms = 8, 200
	// Around the size of a pack, and of many extents.
	sizes := [partitions]int{0, 1, 255, 256, 257, 1023, 2046, 30_000}
	for limit, wantMerged := range map[int64]int{0: 0, 256 * sortx.TripleBytes: 4, 1: 7} {
		t.Run(fmt.Sprint("limit ", limit), func(t *testing.T) {
			rng := testutil.Rand(1)
			dir := t.TempDir()
			p := New(Options{Count: 64, BufferBytes: 200 << 10, ScratchDir: dir})
			defer p.Close()

			lists := make([][]sortx.Pair, terms)
			var triple sortx.Triple
			for doc := range uint32(sizes[partitions-1]) {
				for partition, size := range sizes {
					if int(doc) < size {
						term := uint32(rng.IntN(terms/partitions)*partitions + partition)
						freq := rng.Uint32() >> rng.IntN(32)
						lists[term] = append(lists[term], sortx.Pair{Doc: doc, Freq: freq})
						triple.Set(term, doc, freq)
						require.NoError(t, p.Add(triple[:]))
					}
				}
			}

			var ranked []uint32
			for _, term := range rng.Perm(terms) {
				ranked = append(ranked, uint32(term))
			}
			merged := 0
			sorted, err := p.Sort(t.Context(), SortOptions{
				Ranked: ranked, Triples: func(term uint32) uint32 { return uint32(len(lists[term])) },
				Memory: 1 << 20, MaxPartitionBytes: limit,
				Progress: func(_ int64, wasMerged bool) {
					if wasMerged {
						merged++
					}
				},
			})
			require.NoError(t, err)
			require.Equal(t, partitions, sorted.Partitions(), "only so many have buffers")
			require.Equal(t, wantMerged, merged)

			var want [partitions][]sortx.Pair
			for _, term := range ranked {
				want[sorted.Partition(term)] = append(want[sorted.Partition(term)], lists[term]...)
			}
			var docs, freqs posting.Block
			for partition, pairs := range want {
				for i, pair := range pairs {
					i %= posting.BlockSize
					if i == 0 {
						sorted.ReadBlock(partition, &docs, &freqs)
					}
					require.True(t, pair == sortx.Pair{Doc: docs[i], Freq: freqs[i]})
				}
			}
			require.NoError(t, sorted.Err())
			p.Close()
			require.Empty(t, testutil.Names(t, dir))
		})
	}
}
