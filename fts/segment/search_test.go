package segment

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// splitInto returns a snapshot of the rows of m, in exactly so many segments. A
// column is left out until a document has it.
func splitInto(t *testing.T, m model, segments int) *Snapshot {
	w := openWriter(t, t.TempDir(), Options{})
	w.merging = &merge{} // so that no real one starts
	defer func() { w.merging = nil }()
	for i, row := range m.rows {
		require.NoError(t, register(w, columns[len(w.registered):len(row.Cells)]))
		require.NoError(t, w.Add(document(row.ID, row.Cells...)))
		if (i+1)%(len(m.rows)/segments) == 0 {
			require.NoError(t, w.Commit(nil))
		}
	}
	s := open(t, w.store.String())
	require.Len(t, s.MergeInputs(), segments)
	return s
}

func TestScoresDoNotDependOnTheSplit(t *testing.T) {
	rng, m := testutil.Rand(1), model{columns: 3}
	for i := range 37 * scaled(20, 300) {
		cells := []string{randomText(rng, 4), randomText(rng, 30), randomText(rng, 2)}
		m.rows = append(m.rows, testindex.Row{Cells: cells[:min(1+i/150, 3)]})
	}
	one, many := splitInto(t, m, 1), splitInto(t, m, 37)
	m.requireHeldBy(t, many)

	var hits int
	for i := range scaled(60, 1000) {
		q := search.Query{Text: randomText(rng, 4), K: rng.IntN(50), And: i%3 == 0, Prefix: true}
		switch i % 5 {
		case 0:
			q.Text += "*"
		case 1:
			q.Columns = []search.Column{{Name: "tag", Boost: 3}, {Name: "title"}}
		case 2:
			q.Live = func(doc uint32) bool { return doc%3 == 0 }
		case 3:
			q.Statistics = search.Statistics{"body": {Documents: 1e6, NonEmpty: 1e6, Tokens: 1e7}}
		}
		want, err := one.Search(t.Context(), q)
		require.NoError(t, err)
		got, err := many.Search(t.Context(), q)
		require.NoError(t, err)
		require.Equal(t, want, got, "%+v", q)
		hits += len(got)
	}
	assert.Greater(t, hits, 300)
}

func TestFiltersSpareTheSegmentsThatLackAKey(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[1])
	commitEach(t, w, 0, 8)
	s, err := w.Snapshot()
	require.NoError(t, err)
	defer s.Close()

	read := map[string]bool{}
	defer fault.Inject(func(op, path string) error {
		if op == "read" && strings.HasSuffix(path, ".fts") {
			read[filepath.Base(path)] = true
		}
		return nil
	})()
	hits, err := s.Search(t.Context(), search.Query{Text: "w2 absent"})
	require.NoError(t, err)
	assert.Equal(t, []uint32{2}, docsOf(hits))
	found, err := w.Delete("d4")
	require.NoError(t, err)
	assert.True(t, found)
	assert.Equal(t, map[string]bool{"segment-00000003.fts": true, "segment-00000005.fts": true}, read)
}

func TestTheDeadCountUntilTheyAreMergedAway(t *testing.T) {
	w := openWriter(t, t.TempDir(), takingTurns, columns[1])
	for _, id := range []string{"a", "b", "c"} {
		require.NoError(t, w.Add(document(id, "all")))
	}
	docFreqAfterDeleting := func(id string) uint64 {
		_, err := w.Delete(id)
		require.NoError(t, err)
		s, err := w.Snapshot()
		require.NoError(t, err)
		defer s.Close()
		stats, err := s.Statistics(t.Context(), search.Query{Text: "all"})
		require.NoError(t, err)
		return stats["body"].Terms["all"]
	}
	assert.EqualValues(t, 3, docFreqAfterDeleting("a"))
	assert.EqualValues(t, 1, docFreqAfterDeleting("b"), "a segment that is mostly dead is rewritten")
	assert.EqualValues(t, 0, docFreqAfterDeleting("c"))
	assert.Zero(t, w.Stats().Segments)
}

func TestAFolderWithoutSegmentsStillChecksAQuery(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, openWriter(t, dir, Options{}, columns...).Commit(nil))
	s := open(t, dir)
	model{columns: 3}.requireHeldBy(t, s)
	_, err := s.Search(t.Context(), search.Query{Text: "x", K: -1})
	assert.ErrorIs(t, err, search.ErrQuery)
	_, err = s.Search(t.Context(), search.Query{Text: "x", Columns: []search.Column{{Name: "absent"}}})
	assert.ErrorIs(t, err, blob.ErrSchema)
	_, err = s.ID(0)
	assert.ErrorIs(t, err, blob.ErrNoDocument)

	require.NoError(t, s.Close())
	_, err = s.Search(t.Context(), search.Query{Text: "x"})
	assert.ErrorIs(t, err, ErrClosed)
}
