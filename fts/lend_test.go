package fts_test

import (
	"bytes"
	"context"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestLentBatchesGiveTheBytesOfCopiedOnes(t *testing.T) {
	for seed := range 6 {
		rng := testutil.Rand(seed)
		corpus := testindex.Random(rng, 4000, false)
		corpus.Columns[0].Stored = seed%2 == 0
		o := fts.Options{}
		copied, mixed := corpus.Builder(t, o), randomBuilder(t, rng, corpus, o)
		var owed atomic.Int32
		for i := range corpus.Columns {
			whole := arrowBatch(corpus, i)
			require.NoError(t, copied.AddBatch(fts.ColumnID(i), 0, whole))
			for first := 0; first < int(corpus.Documents); {
				end := min(first+rng.IntN(500), int(corpus.Documents))
				part := fts.Batch{Data: slices.Clone(whole.Data), Offsets: whole.Offsets[first : end+1], Validity: whole.Validity, ValidityOffset: first}
				if rng.IntN(3) == 0 {
					require.NoError(t, mixed.AddBatch(fts.ColumnID(i), uint32(first), part))
				} else {
					owed.Add(1)
					require.NoError(t, mixed.LendBatch(fts.ColumnID(i), uint32(first), part, func() {
						clear(part.Data)
						owed.Add(-1)
					}))
				}
				first = end
			}
		}
		want, _, err := copied.Finish()
		require.NoError(t, err)
		got, _, err := mixed.Finish()
		require.NoError(t, err)
		require.True(t, bytes.Equal(want, got), "seed %d", seed)
		require.Zero(t, owed.Load())
	}
}

func TestEveryLoanIsGivenBackOnce(t *testing.T) {
	b := small.Builder(t, fts.Options{Threads: 2})
	var returned atomic.Int32
	done := func() { returned.Add(1) }
	text := bytes.Repeat([]byte("harbour "), 10_000)
	good := fts.Batch{Data: text, Offsets: []int32{0, int32(len(text))}}

	require.ErrorIs(t, b.LendBatch(0, 0, fts.Batch{Data: text, Offsets: []int32{5, 2}}, done), fts.ErrBatch)
	require.ErrorIs(t, b.LendBatch(7, 0, good, done), fts.ErrUnknownColumn)
	require.NoError(t, b.LendBatch(0, 0, fts.Batch{}, done))
	for doc := range uint32(20) {
		require.NoError(t, b.LendBatch(0, doc, good, done))
	}
	require.ErrorIs(t, b.LendBatch(0, 19, good, done), fts.ErrDocOrder)
	require.NoError(t, b.Close())
	require.ErrorIs(t, b.LendBatch(0, 20, good, done), fts.ErrClosed)
	require.EqualValues(t, 25, returned.Load())
}

func TestAFailedFinishWaitsForLoans(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := hooked{hook: func() { time.Sleep(time.Minute) }}
		b := testindex.Corpus{Columns: []fts.Column{{Name: "body", Analyzer: slow}}}.Builder(t, fts.Options{Threads: 2})
		ctx, cancel := context.WithCancel(t.Context())
		require.NoError(t, b.Reset(ctx))
		var returned atomic.Bool
		const size = 200_000
		batch := fts.Batch{Data: append([]byte("hook"), make([]byte, size)...), Offsets: []int32{0, 4, size}}
		require.NoError(t, b.LendBatch(0, 0, batch, func() { returned.Store(true) }))
		synctest.Wait()
		require.False(t, returned.Load())
		cancel()
		_, _, err := b.Finish()
		require.ErrorIs(t, err, context.Canceled)
		require.True(t, returned.Load())
	})
}
