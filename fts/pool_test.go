package fts_test

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// Most of these tests run in bubbles, whose clock stands still while anything works. So a slow
// machine does not look like a blocked member, and a deadlock fails at once.

const mib = 1 << 20

func newPool(t *testing.T, memory int64, threads int) *blob.Pool {
	p, err := blob.NewPool(memory, threads)
	require.NoError(t, err)
	return p
}

// novel has about 100 bytes in a document, in short cells and long, and many rare terms.
func novel(docs int) testindex.Corpus {
	return testindex.Lines(docs, func(doc int) string {
		return fmt.Sprintf("only%d w%d %s", doc, doc%1000, strings.Repeat("all the harbour lights ", 1+doc%7))
	})
}

func addRow(b *fts.Builder, row testindex.Row) error {
	return b.AddDoc(0, row.Doc, []byte(row.Cells[0]))
}

func requireBlob(t *testing.T, want []byte, b *fts.Builder) {
	got, stats, err := b.Finish()
	require.NoError(t, err)
	require.True(t, bytes.Equal(want, got), "the bytes differ: %+v", stats)
}

// requireKept checks that a pool is empty again, and never held more than so many bytes.
func requireKept(t *testing.T, p *blob.Pool, memory int64) {
	now, peak := p.Held()
	require.Zero(t, now)
	require.LessOrEqual(t, peak, memory)
}

func TestBadPoolsAreRefused(t *testing.T) {
	require.ErrorIs(t, second(blob.NewPool(blob.MinMemory-1, 1)), blob.ErrOptions)
	require.ErrorIs(t, second(blob.NewPool(0, -1)), blob.ErrOptions)
	require.ErrorContains(t, fts.Options{Pool: new(blob.Pool)}.Check(), "NewPool")
	require.ErrorContains(t, second(blob.Write(t.Context(), io.Discard, blob.Contents{}, blob.Resources{Pool: new(blob.Pool)})), "NewPool")
}

func TestOneGoroutineFeedsTwentyBuildersInTurn(t *testing.T) {
	corpus := novel(10_000)
	want, _ := corpus.Build(t, fts.Options{})
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 48*mib, 2)
		var builders []*fts.Builder
		for range 20 {
			builders = append(builders, corpus.Builder(t, fts.Options{Pool: p}))
		}
		for _, row := range corpus.Rows {
			for _, b := range builders {
				require.NoError(t, addRow(b, row))
			}
		}
		for _, b := range builders {
			requireBlob(t, want, b)
		}
		requireKept(t, p, 48*mib)
	})
}

func TestALoneBuilderUsesMostOfAPoolAndMakesWayWhenIdle(t *testing.T) {
	corpus := novel(150_000)
	want, _ := corpus.Build(t, fts.Options{})
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 32*mib, 3)
		var log bytes.Buffer
		lone := corpus.Builder(t, fts.Options{Pool: p, Logger: slog.New(slog.NewTextHandler(&log, nil))})
		first, rest := corpus.Rows[:100_000], corpus.Rows[100_000:]
		for _, row := range first {
			require.NoError(t, addRow(lone, row))
		}
		synctest.Wait()
		held, _ := p.Held()
		require.Greater(t, held, int64(16*mib))

		var others []*fts.Builder
		for range 12 {
			others = append(others, wordy.Builder(t, fts.Options{Pool: p}))
			require.NoError(t, wordy.Add(others[len(others)-1]))
		}
		for _, b := range others {
			require.NoError(t, b.Close())
		}
		for _, row := range rest {
			require.NoError(t, addRow(lone, row))
		}
		requireBlob(t, want, lone)
		require.Contains(t, log.String(), "the pool recalled")
		requireKept(t, p, 32*mib)
	})
}

// This one has no bubble, from which the compressors of stored text would escape.
func TestAPoolNeverChangesTheBytes(t *testing.T) {
	const mostNeverRefused = 15 * mib / 2 // for a builder
	p := newPool(t, 40*mib, 3)
	start := make(chan struct{})
	var members sync.WaitGroup
	for seed := range 6 {
		rng := testutil.Rand(seed)
		corpus := testindex.Random(rng, 6000, seed%2 == 0).WithPositions(rng).WithStored(rng)
		if seed < 2 {
			corpus = novel(60_000)
			corpus.Columns[0].Positions = seed == 0
		}
		want, _ := corpus.Build(t, fts.Options{})
		r := corpus.Open(t, want)
		b := corpus.Builder(t, fts.Options{Pool: p, Threads: rng.IntN(4)})
		members.Go(func() {
			<-start
			for range 2 {
				var built, merged bytes.Buffer
				assert.NoError(t, cmp.Or(corpus.Add(b), second(b.FinishTo(&built)), b.Reset(t.Context())))
				o := blob.MergeOptions{Resources: blob.Resources{Pool: p}}
				assert.NoError(t, second(blob.Merge(t.Context(), &merged, []blob.MergeInput{{Reader: r}}, o)))
				assert.True(t, bytes.Equal(want, built.Bytes()) && bytes.Equal(want, merged.Bytes()), "seed %d", seed)
			}
		})
	}
	close(start)
	members.Wait()
	requireKept(t, p, 40*mib/4*3+6*mostNeverRefused)
}

// hooked calls a function for the cell "hook", and has no tokens.
type hooked struct {
	reversed
	hook func()
}

func (h hooked) NewTokenizer() analysis.Tokenizer { return h }

func (h hooked) Tokenize(text []byte, _ analysis.Sink) {
	if string(text) == "hook" {
		h.hook()
	}
}

// startHooked leaves a builder open whose lane is about to call hook.
func startHooked(t *testing.T, p *blob.Pool, hook func()) {
	b := testindex.Corpus{Columns: []fts.Column{{Name: "body", Analyzer: hooked{hook: hook}}}}.Builder(t, fts.Options{Pool: p})
	const size = 200_000
	require.NoError(t, b.LendBatch(0, 0, fts.Batch{Data: append([]byte("hook"), make([]byte, size)...), Offsets: []int32{0, 4, size}}, nil))
}

func TestAtMostThePoolsThreadsAnalyzeAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 0, 3)
		var entered atomic.Int32
		leave := make(chan struct{})
		for range 10 {
			startHooked(t, p, func() {
				entered.Add(1)
				<-leave
			})
		}
		for left := range 10 {
			synctest.Wait()
			require.EqualValues(t, min(left+3, 10), entered.Load())
			leave <- struct{}{}
		}
	})
}

func TestBlockedMembersDoNotHangTheOthers(t *testing.T) {
	want, _ := wordy.Build(t, fts.Options{})
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, blob.MinMemory, 1)
		unblock := make(chan struct{})
		var finishing sync.WaitGroup
		defer finishing.Wait()
		defer close(unblock)

		writing := wordy.Builder(t, fts.Options{Pool: p})
		require.NoError(t, wordy.Add(writing))
		finishing.Go(func() {
			assert.NoError(t, second(writing.FinishTo(writerFunc(func([]byte) error {
				<-unblock
				return nil
			}))))
		})
		synctest.Wait()
		startHooked(t, p, func() { <-unblock })
		synctest.Wait()

		b := wordy.Builder(t, fts.Options{Pool: p})
		require.NoError(t, wordy.Add(b))
		requireBlob(t, want, b)
	})
}

func TestWaitingForAPoolEndsWithTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 0, 1)
		unblock := make(chan struct{})
		defer close(unblock)
		startHooked(t, p, func() { <-unblock })
		synctest.Wait()

		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		deadline, _ := ctx.Deadline()
		b := wordy.Builder(t, fts.Options{Pool: p})
		require.NoError(t, b.Reset(ctx))
		require.ErrorIs(t, cmp.Or(wordy.Add(b), second(b.FinishTo(io.Discard))), context.DeadlineExceeded)
		require.True(t, deadline.Equal(time.Now()))
	})
}

func TestAForgottenBuilderLeavesItsPool(t *testing.T) {
	p := newPool(t, 0, 2)
	unclosed(t, fts.Options{Pool: p})
	testutil.CollectUntil(t, func() bool {
		now, peak := p.Held()
		return now == 0 && peak > 0
	})
}
