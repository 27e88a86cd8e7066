package fts_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// roughBuild goes through every kind of scratch: partitions, external merge, ids,
// runs in levels, and the writer's spools.
type roughBuild struct {
	corpus   testindex.Corpus
	options  fts.Options
	dir, out string
	want     []byte
}

var old = []byte("the old output")

func newRoughBuild(t *testing.T, format blob.Format) *roughBuild {
	r := &roughBuild{dir: t.TempDir(), corpus: wordy}
	r.corpus.Rows = slices.Clone(wordy.Rows)
	for i := 0; format == blob.Compact && i < 300; i++ {
		r.corpus.Rows[i].ID = fmt.Sprintf("%060d", i)
	}
	r.out = filepath.Join(r.dir, "out.fts")
	r.want, _ = r.corpus.Build(t, fts.Options{Format: format})
	r.options = fts.Options{Format: format, Threads: 2, SpillThreshold: 2000, Partitions: 1, MaxPartitionBytes: 100_000, ScratchDir: r.dir}
	return r
}

// withPositions adds a column that keeps them, and so its log and its part of each run.
func (r *roughBuild) withPositions(t *testing.T) *roughBuild {
	r.corpus.Columns = append(slices.Clone(r.corpus.Columns), fts.Column{Name: "placed", Analyzer: analysis.ASCII(), Positions: true})
	for i := range r.corpus.Rows {
		row := &r.corpus.Rows[i]
		cells := make([]string, len(r.corpus.Columns))
		copy(cells, row.Cells)
		if i < 4 {
			cells[len(cells)-1] = strings.Repeat(fmt.Sprint("a b a w", i, " "), 3000)
		}
		row.Cells = cells
	}
	r.want, _ = r.corpus.Build(t, fts.Options{})
	return r
}

// withStored adds a column whose text goes through scratch.
func (r *roughBuild) withStored(t *testing.T) *roughBuild {
	r.corpus.Columns = append(slices.Clone(r.corpus.Columns), fts.Column{Name: "kept", Analyzer: analysis.ASCII(), Stored: true, Unindexed: true})
	for i := range r.corpus.Rows[:5] {
		row := &r.corpus.Rows[i]
		cells := make([]string, len(r.corpus.Columns))
		copy(cells, row.Cells)
		cells[len(cells)-1] = testindex.Noise(testutil.Rand(i), 300_000)
		row.Cells = cells
	}
	r.want, _ = r.corpus.Build(t, fts.Options{})
	return r
}

func (r *roughBuild) try(ctx context.Context) error {
	if err := os.WriteFile(r.out, old, 0o666); err != nil {
		return err
	}
	b, err := fts.NewBuilder(ctx, r.options)
	if err != nil {
		return err
	}
	defer b.Close()
	b.Shrink(2, 256<<10)
	if err := cmp.Or(r.corpus.Register(b), r.corpus.Add(b)); err != nil {
		return errors.Join(err, stuck(err, second(b.FinishFile(r.out))))
	}
	_, err = b.FinishFile(r.out)
	return err
}

var errNotStuck = errors.New("the error did not stick")

func stuck(first, later error) error {
	if !errors.Is(later, first) {
		return errNotStuck
	}
	return nil
}

// requireClean checks that a build left the old output or the right one, and no more.
func (r *roughBuild) requireClean(t *testing.T, err error) (replaced bool) {
	require.NotErrorIs(t, err, errNotStuck)
	require.Equal(t, []string{"out.fts"}, testutil.Names(t, r.dir))
	got := testutil.ReadFile(t, r.out)
	require.True(t, bytes.Equal(got, r.want) || err != nil && bytes.Equal(got, old), "a wrong output after %v", err)
	return !bytes.Equal(got, old)
}

func TestEachFileOperationMayFail(t *testing.T) {
	for i, format := range []blob.Format{blob.Compact, blob.Infino, blob.Compact, blob.Compact} {
		r := newRoughBuild(t, format)
		r.options.Threads = []int{1, 1, 2, 1}[i]
		if i == 3 {
			r.withPositions(t)
		}
		failures := testutil.FailEachOperation(t, func() error { return r.try(t.Context()) }, func(op string, err error) {
			if r.requireClean(t, err) && err != nil {
				require.Contains(t, []string{"open", "sync"}, op, "only the folder's sync follows the rename")
			}
			if op != "" {
				require.ErrorIs(t, err, testutil.ErrInjected)
				require.ErrorContains(t, err, r.dir)
			}
		})
		for _, op := range []string{"open", "write", "read", "mmap", "sync", "rename"} {
			require.True(t, failures[op] > 0, op)
		}
		t.Log(format, failures)
	}
}

func TestEachFileOperationOfStoredTextMayFail(t *testing.T) {
	r := newRoughBuild(t, blob.Compact)
	r.corpus = testindex.Lines(5, func(int) string { return "harbour" })
	r.withStored(t)
	failures := testutil.FailEachOperation(t, func() error { return r.try(t.Context()) }, func(op string, err error) {
		r.requireClean(t, err)
		if op != "" {
			require.ErrorIs(t, err, testutil.ErrInjected)
		}
	})
	require.Greater(t, failures["read"], 2, "the text comes back from scratch")
	require.Greater(t, failures["write"], failures["read"]+2, "it goes there, and then to the output in several writes")
}

func TestACancelAtAnyOperationCleansUp(t *testing.T) {
	r := newRoughBuild(t, blob.Compact).withStored(t)
	goroutines := runtime.NumGoroutine()
	for n, replaced := int64(1), false; !replaced; n += 5 {
		ctx, cancel := context.WithCancel(t.Context())
		var count atomic.Int64
		restore := fault.Inject(func(string, string) error {
			if count.Add(1) == n {
				cancel()
			}
			return nil
		})
		err := r.try(ctx)
		restore()
		cancel()
		if replaced = r.requireClean(t, err); !replaced {
			require.ErrorIs(t, err, context.Canceled)
		}
		testutil.RequireGoroutines(t, goroutines)
	}
}

func TestAFullDiskNamesThePathAndTheCause(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	b := small.Builder(t, fts.Options{})
	require.NoError(t, small.Add(b))
	_, err := b.FinishFile("/dev/full")
	require.ErrorIs(t, err, syscall.ENOSPC)
	require.ErrorContains(t, err, "/dev/full")
	require.ErrorIs(t, b.AddDoc(0, 99, nil), syscall.ENOSPC)
}

func TestScratchCutShortInMidTripleIsAnError(t *testing.T) {
	for _, size := range []int64{scratch.HeaderBytes + 12*100 + 5, 8192} {
		dir := t.TempDir()
		b := wordy.Builder(t, fts.Options{SpillThreshold: 1, Partitions: 1, Threads: 1, ScratchDir: dir, KeepScratch: true})
		require.NoError(t, wordy.Add(b))
		restore := fault.Inject(func(op, path string) error {
			if op == "mmap" {
				return os.Truncate(path, size)
			}
			return nil
		})
		_, err := b.FinishTo(io.Discard)
		restore()
		require.ErrorIs(t, err, scratch.ErrDamaged)
		require.ErrorContains(t, err, dir)
		require.Len(t, testutil.Names(t, dir), 1, "the scratch is kept")
	}
}

func TestDamagedScratchNeverGivesAWrongBlob(t *testing.T) {
	detected := 0
	for seed := range 30 {
		r := newRoughBuild(t, formats[seed%2])
		if seed%4 == 0 {
			r.withPositions(t).withStored(t)
		}
		r.options.KeepScratch = true
		rng := testutil.Rand(seed)
		var mu sync.Mutex
		restore := fault.Inject(func(op, path string) error {
			mu.Lock()
			defer mu.Unlock()
			if (op == "mmap" || op == "read") && rng.IntN(30) == 0 {
				flipByte(t, path, rng.Float64())
			}
			return nil
		})
		err := r.try(t.Context())
		restore()
		if err == nil {
			require.True(t, bytes.Equal(r.want, testutil.ReadFile(t, r.out)), "seed %d", seed)
			continue
		}
		require.ErrorIs(t, err, scratch.ErrDamaged)
		detected++
	}
	require.Greater(t, detected, 5)
}

func flipByte(t *testing.T, path string, where float64) {
	data := testutil.ReadFile(t, path)
	at := int64(where * float64(len(data)))
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	require.NoError(t, err)
	defer f.Close()
	require.NoError(t, second(f.WriteAt([]byte{^data[at]}, at)))
}
