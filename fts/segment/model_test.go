package segment

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestAgainstAModel(t *testing.T) {
	var merges int64
	for seed := range scaled(1, 3) {
		r := modelRun{t: t, rng: testutil.Rand(seed), dir: t.TempDir()}
		r.reopen()
		for range scaled(1200, 2000) {
			r.step()
		}
		r.reopen()
		r.check(open(t, r.dir), r.committed)
		require.NoError(t, open(t, r.dir).Verify(t.Context()))
		merges += r.merges
	}
	require.Greater(t, merges, int64(5))
}

type modelRun struct {
	t              *testing.T
	rng            *rand.Rand
	dir            string
	w              *Writer
	now, committed model
	merges         int64
	// old is kept open over commits, merges and writers.
	old      *Snapshot
	oldModel model
}

func (r *modelRun) step() {
	t, id := r.t, fmt.Sprint("id", r.rng.IntN(150))
	switch n := r.rng.IntN(200); {
	case n < 130:
		r.add(id)
	case n < 138:
		r.add("")
	case n < 163:
		found, err := r.w.Delete(id)
		require.NoError(t, err)
		require.Equal(t, r.now.delete(id), found)
	case n < 169:
		require.NoError(t, r.w.Commit([]byte(id)))
		r.committed = r.now.clone()
	case n < 190:
		s, err := r.w.Snapshot()
		require.NoError(t, err)
		require.NoError(t, s.Close())
	case n < 192:
		require.NoError(t, r.w.WaitForMerges())
	case n < 195:
		r.swapOld()
	case n < 197:
		r.check(open(t, r.dir), r.committed)
	case n < 199 && r.now.columns < len(columns):
		require.NoError(t, register(r.w, columns[r.now.columns:][:1]))
		r.now.columns++
	case n == 199:
		r.reopen()
	}
	require.EqualValues(t, len(r.now.rows), r.w.Stats().Documents)
}

func (r *modelRun) add(id string) {
	var cells []string
	for range r.now.columns {
		cells = append(cells, randomText(r.rng, 8))
	}
	require.NoError(r.t, r.w.Add(document(id, cells...)))
	r.now.add(id, cells...)
}

func (r *modelRun) reopen() {
	if r.w != nil {
		r.merges += r.w.Stats().Merges
		require.NoError(r.t, r.w.Close())
	}
	r.now = r.committed.clone()
	r.now.columns = max(r.now.columns, 1)
	r.w = openWriter(r.t, r.dir, []Options{{}, {}, takingTurns}[r.rng.IntN(3)], columns[:r.now.columns]...)
}

func (r *modelRun) swapOld() {
	if r.old != nil {
		r.check(r.old, r.oldModel)
	}
	s, err := r.w.Snapshot()
	require.NoError(r.t, err)
	r.t.Cleanup(func() { s.Close() })
	r.old, r.oldModel = s, r.now.clone()
}

// check closes s. The dead count in its statistics, so the scores are compared
// under those of the live documents alone.
func (r *modelRun) check(s *Snapshot, m model) {
	t := r.t
	defer s.Close()
	m.requireHeldBy(t, s)
	whole, err := blob.FromBytes(m.build(t))
	require.NoError(t, err)
	searcher := search.New(whole)
	for range 5 {
		q := search.Query{Text: randomText(r.rng, 3), K: len(m.rows) + 1, And: r.rng.IntN(3) == 0}
		want, err := searcher.Search(t.Context(), q)
		require.NoError(t, err)
		got, err := s.Search(t.Context(), q)
		require.NoError(t, err)
		require.Equal(t, docsOf(want), docsOf(got))

		q.Statistics, err = searcher.Statistics(t.Context(), q)
		require.NoError(t, err)
		got, err = s.Search(t.Context(), q)
		require.NoError(t, err)
		require.Len(t, got, len(want))
		scores := map[uint32]float64{}
		for _, hit := range want {
			scores[hit.Doc] = hit.Score
		}
		for _, hit := range got {
			require.InDelta(t, scores[hit.Doc], hit.Score, 1e-9)
		}
	}
}

func docsOf(hits []search.Hit) (docs []uint32) {
	for _, hit := range hits {
		docs = append(docs, hit.Doc)
	}
	slices.Sort(docs)
	return docs
}
