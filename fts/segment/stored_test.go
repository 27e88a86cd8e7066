package segment

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func addStoredRow(t *testing.T, w *Writer, row testindex.Row) {
	d := Document{ID: []byte(row.ID)}
	var lists []List
	for i, cell := range row.Cells {
		switch values := testindex.Values([]byte(cell)); len(values) {
		case 0:
			d.Cells = append(d.Cells, nil)
		case 1:
			d.Cells = append(d.Cells, append([]byte{}, values[0]...))
		default:
			d.Cells = append(d.Cells, []byte{})
			lists = append(lists, NewList(fts.ColumnID(i), values...))
		}
	}
	require.NoError(t, w.AddLists(d, lists...))
}

func TestStoredTextEqualsTheModel(t *testing.T) {
	var merges int64
	for seed := range scaled(3, 30) {
		rng, dir := testutil.Rand(seed), t.TempDir()
		corpus := testindex.Random(rng, 300, false).WithStored(rng)
		var live model
		w := openWriter(t, dir, Options{})
		for i, row := range corpus.Rows {
			if live.columns < len(corpus.Columns) && i%40 == 0 { // earlier segments lack it
				require.NoError(t, register(w, corpus.Columns[live.columns:][:1]))
				live.columns++
			}
			row.ID = fmt.Sprint("id", rng.IntN(200))
			row.Cells = row.Cells[:min(len(row.Cells), live.columns)]
			addStoredRow(t, w, row)
			live.add(row.ID, row.Cells...)
			if rng.IntN(8) == 0 {
				require.NoError(t, w.WaitForMerges())
			}
		}
		corpus = testindex.Corpus{Columns: corpus.Columns[:live.columns], Documents: uint32(len(live.rows)), Rows: live.rows}
		for i := range corpus.Rows {
			corpus.Rows[i].Doc = uint32(i)
		}
		want, _ := corpus.Build(t, fts.Options{})
		for range 2 { // with the dead, and without
			require.NoError(t, w.Commit(nil))
			s := open(t, dir)
			require.NoError(t, s.Verify(t.Context()))
			require.True(t, bytes.Equal(want, merged(t, s)), "the merged folder differs from one build")
			requireStored(t, s, corpus)
			_, err := w.Compact()
			require.NoError(t, err)
		}
		merges += w.Stats().Merges
	}
	require.Positive(t, merges)
}

func requireStored(t *testing.T, s *Snapshot, corpus testindex.Corpus) {
	for _, row := range corpus.Rows {
		for i, c := range corpus.Columns {
			got, err := s.Stored(c.Name, row.Doc)
			if !c.Stored {
				require.ErrorIs(t, err, blob.ErrNotStored)
				continue
			}
			var want [][]byte
			if i < len(row.Cells) {
				want = testindex.Values([]byte(row.Cells[i]))
			}
			require.True(t, err == nil && slices.EqualFunc(want, got, bytes.Equal), "document %d: %v", row.Doc, err)
		}
	}
}

func TestAFolderHoldsAColumnToWhatItStores(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, fts.Column{Name: "plain"}, fts.Column{Name: "both", Stored: true}, fts.Column{Name: "only", Stored: true, Unindexed: true})
	require.ErrorIs(t, w.AddLists(Document{}, List{Column: 1, Tokens: []fts.Token{{Text: []byte("a")}}}), blob.ErrSchema)
	require.NoError(t, w.Add(Document{}))
	require.NoError(t, w.Commit(nil))
	require.NoError(t, w.Close())

	w = openWriter(t, dir, Options{})
	for want, c := range map[string]fts.Column{
		"is not stored":             {Name: "plain", Stored: true},
		"is registered without":     {Name: "both"},
		"registered as only stored": {Name: "both", Stored: true, Unindexed: true},
		"cannot gain an index":      {Name: "only", Stored: true},
	} {
		_, err := w.RegisterColumn(c)
		require.ErrorIs(t, err, blob.ErrSchema)
		require.ErrorContains(t, err, want)
	}

	s := open(t, dir)
	_, err := s.Stored("other", 0)
	require.ErrorIs(t, err, blob.ErrSchema)
	_, err = s.Stored("both", 1)
	require.ErrorIs(t, err, blob.ErrNoDocument)
}
