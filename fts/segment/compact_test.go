package segment

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func compact(t *testing.T, w *Writer) Compaction {
	done, err := w.Compact()
	require.NoError(t, err)
	require.NoError(t, w.Commit(w.Note()))
	return done
}

func TestCompactLeavesNoTraceOfTheDead(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[:2]...)
	m := model{columns: 2}
	for _, batch := range [][]string{{"a", "b", "secret1"}, {"c"}, {"secret2"}, {"d", "e", "secret3", "a"}} {
		require.NoError(t, w.Commit([]byte("note")))
		for _, id := range batch {
			require.NoError(t, w.Add(document(id, "", "text of "+id)))
			m.add(id, "", "text of "+id)
		}
	}
	before := open(t, dir)
	for _, id := range []string{"secret1", "secret2", "secret3"} {
		_, err := w.Delete(id)
		require.NoError(t, err)
		m.delete(id)
	}
	assert.Equal(t, Compaction{Purged: 4}, compact(t, w))

	after := open(t, dir)
	m.requireHeldBy(t, after)
	assert.Equal(t, "note", string(after.Note()))
	var stored uint32
	for _, in := range after.MergeInputs() {
		stored += in.Reader.Documents()
	}
	assert.Equal(t, after.Documents(), stored)
	assert.Contains(t, testutil.Names(t, dir), segmentdir.Blob(2), "a segment without dead documents stays")
	assert.NoError(t, before.Verify(t.Context()))
	before.Close()

	assert.Zero(t, compact(t, w))
	assert.Equal(t, after.Generation(), open(t, dir).Generation())
	assert.Len(t, testutil.Names(t, dir), 2+2*len(after.views))
}

func TestEveryFileOperationOfCompactMayFail(t *testing.T) {
	dir := copyOfReleased(t)
	want := merged(t, open(t, released))
	testutil.FailEachOperation(t, func() error {
		w, err := OpenWriter(t.Context(), dir, takingTurns)
		if err != nil {
			return err
		}
		defer w.Close()
		if _, err := w.Compact(); err != nil {
			return err
		}
		return w.Commit(nil)
	}, func(op string, _ error) {
		s, err := Open(dir)
		require.NoError(t, err, op)
		require.Equal(t, want, merged(t, s), op)
		require.NoError(t, cmp.Or(s.Verify(t.Context()), s.Close(), os.RemoveAll(dir), os.CopyFS(dir, os.DirFS(released))))
	})
}

func TestAFolderDoesWithoutAFilter(t *testing.T) {
	for how, lose := range map[string]func(path string) error{
		"removed": os.Remove,
		"emptied": func(path string) error { return os.Truncate(path, 0) },
		"zeroed":  func(path string) error { return os.WriteFile(path, make([]byte, 2*blockBytes), 0o666) },
	} {
		dir := t.TempDir()
		w := openWriter(t, dir, Options{}, columns[0])
		commitEach(t, w, 0, 3)
		require.NoError(t, w.Close())
		path := filepath.Join(dir, segmentdir.Filter(2))
		filter, whole := testutil.ReadFile(t, path), merged(t, open(t, dir))
		require.NoError(t, lose(path))

		s := open(t, dir)
		hits, err := s.Search(t.Context(), search.Query{Text: "w1"})
		require.NoError(t, err, how)
		assert.Equal(t, []uint32{1}, docsOf(hits), how)
		doc, _, err := s.Doc("d1")
		require.NoError(t, err, how)
		assert.EqualValues(t, 1, doc, how)
		assert.Equal(t, whole, merged(t, s), how)
		assert.ErrorIs(t, s.Verify(t.Context()), blob.ErrCorrupt, how)
		s.Close()

		w = openWriter(t, dir, Options{}, columns[0])
		assert.Equal(t, Compaction{Filters: 1}, compact(t, w), how)
		assert.Equal(t, filter, testutil.ReadFile(t, path), how)
		assert.Zero(t, compact(t, w), how)
	}
}
