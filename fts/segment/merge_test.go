package segment

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// firstMerge is in the name of the blob that follows fanIn commits.
var firstMerge = segmentdir.Blob(fanIn + 1)

// holdFirstMerge stops it before it writes, until letGo is called.
func holdFirstMerge(t *testing.T) (letGo func()) {
	gate := make(chan struct{})
	letGo = sync.OnceFunc(func() { close(gate) })
	t.Cleanup(letGo)
	t.Cleanup(fault.Inject(func(_, path string) error {
		if strings.Contains(path, firstMerge) {
			<-gate
		}
		return nil
	}))
	return letGo
}

func TestChangesDuringAMergeAreKept(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[0])
	letGo := holdFirstMerge(t)
	commitEach(t, w, 0, fanIn)
	_, err := w.Delete("d3")
	require.NoError(t, err)
	commitEach(t, w, 5, 6)
	_, err = w.Delete("d9")
	require.NoError(t, err)
	require.Zero(t, w.Stats().Merges)

	letGo()
	require.NoError(t, w.WaitForMerges())
	assert.Contains(t, ids(t, open(t, dir)), "d9", "a merge commits nothing")
	require.NoError(t, w.Commit(nil))
	assert.Equal(t, strings.Fields("d0 d1 d2 d4 d6 d7 d8 d5"), ids(t, open(t, dir)))
	assert.Equal(t, 2, w.Stats().Segments)
}

func TestTheWriterWaitsWhenMergingFallsBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := openWriter(t, t.TempDir(), Options{}, columns[0])
		letGo := holdFirstMerge(t)
		commitEach(t, w, 0, fanIn)
		done := make(chan struct{})
		go func() {
			defer close(done)
			for range maxBacklog {
				assert.NoError(t, w.Add(document("", "more")))
				s, err := w.Snapshot()
				assert.NoError(t, err)
				s.Close()
			}
		}()
		synctest.Wait()
		assert.Equal(t, maxBacklog, w.Stats().Segments)
		letGo()
		<-done
		require.NoError(t, w.WaitForMerges())
		assert.EqualValues(t, fanIn+maxBacklog, w.Stats().Documents)
		assert.Less(t, w.Stats().Segments, 2*fanIn)
	})
}

func TestAFailedMergeIsReportedAndTriedAgain(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, takingTurns, columns[0])
	restore := fault.Inject(func(op, path string) error {
		if op == "write" && strings.Contains(path, firstMerge) {
			return testutil.ErrInjected
		}
		return nil
	})
	commitEach(t, w, 0, fanIn)
	restore()
	assert.Len(t, open(t, dir).MergeInputs(), fanIn)

	err := w.WaitForMerges()
	assert.ErrorIs(t, err, ErrMerge)
	assert.ErrorIs(t, err, testutil.ErrInjected)
	require.NoError(t, w.Commit(nil))
	assert.Len(t, open(t, dir).MergeInputs(), 1)
	assert.Len(t, ids(t, open(t, dir)), fanIn)
	assert.NoError(t, w.Close())
}

func TestManySmallCommits(t *testing.T) {
	dir := t.TempDir()
	rng := testutil.Rand(1)
	commits := scaled(120, 10_000)
	w := openWriter(t, dir, Options{}, columns[1])
	var most int
	for i := range commits {
		for j := range 1 + rng.IntN(5) {
			require.NoError(t, w.Add(document(fmt.Sprint(i, "/", j), randomText(rng, 40))))
		}
		require.NoError(t, w.Commit(nil))
		most = max(most, len(w.committed.Segments))
	}
	stats := w.Stats()
	rewrites := float64(stats.Rewritten) / float64(stats.Added)
	t.Logf("%d commits: %d segments, at most %d; %.2f rewrites a document", commits, stats.Segments, most, rewrites)
	assert.LessOrEqual(t, most, 50)
	assert.LessOrEqual(t, rewrites, 8.0)
	assert.EqualValues(t, stats.Added, open(t, dir).Documents())

	require.NoError(t, w.Close())
	assert.Len(t, testutil.Names(t, dir), 2+2*len(w.committed.Segments))
}

func TestThePolicyOverManyShapesOfCommit(t *testing.T) {
	rng := testutil.Rand(2)
	for name, weigh := range map[string]func(i int) int{
		"equal":     func(int) int { return 1 },
		"random":    func(int) int { return 1 << rng.IntN(16) },
		"growing":   func(i int) int { return 1 + i },
		"shrinking": func(i int) int { return 10_000 - i },
		"spikes":    func(i int) int { return 1 + 1e6*(i%100/99) },
	} {
		var sizes []size
		var added, rewritten float64
		for i := range 10_000 {
			sizes = append(sizes, size{float64(weigh(i)), 1})
			added += sizes[len(sizes)-1].weight
			for first, end := chooseMerge(sizes); first < end; first, end = chooseMerge(sizes) {
				sum := size{live: 1}
				for _, s := range sizes[first:end] {
					sum.weight += s.weight
				}
				sizes, rewritten = slices.Replace(sizes, first, end, sum), rewritten+sum.weight
			}
			require.LessOrEqual(t, len(sizes), 50, name)
		}
		assert.LessOrEqual(t, rewritten/added, 8.0, name)
	}
}

// panicOnMerges is the output of a logger with a bug.
type panicOnMerges struct{}

func (panicOnMerges) Write(line []byte) (int, error) {
	if strings.Contains(string(line), "merge") {
		panic("a bug in the logger")
	}
	return len(line), nil
}

func TestAPanicOfTheLoggerFailsTheMerge(t *testing.T) {
	dir := t.TempDir()
	o := takingTurns
	o.Logger = slog.New(slog.NewTextHandler(panicOnMerges{}, nil))
	w := openWriter(t, dir, o, columns[0])
	commitEach(t, w, 0, fanIn)
	err := w.WaitForMerges()
	assert.ErrorIs(t, err, ErrMerge)
	assert.ErrorContains(t, err, "a bug in the logger")
	assert.Len(t, ids(t, open(t, dir)), fanIn)
}
