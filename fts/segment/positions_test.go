package segment

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// addRow gives every other cell as values, and the rest as ready tokens.
func addRow(t *testing.T, w *Writer, columns []fts.Column, row testindex.Row) {
	var lists []List
	for i, cell := range row.Cells {
		l := NewList(fts.ColumnID(i), bytes.Split([]byte(cell), []byte(testindex.NextValue))...)
		if len(cell)%2 == 0 {
			l = List{Column: l.Column, Tokens: testindex.Tokens(columns[i].Analyzer.NewTokenizer(), cell, columns[i].Positions)}
		}
		lists = append(lists, l)
	}
	require.NoError(t, w.AddLists(document(row.ID), lists...))
}

func TestPositionsEqualTheModel(t *testing.T) {
	var merges int64
	for seed := range scaled(4, 30) {
		rng, dir := testutil.Rand(seed), t.TempDir()
		corpus := testindex.Random(rng, 300, false).WithPositions(rng)
		var live model
		w := openWriter(t, dir, Options{})
		for i, row := range corpus.Rows {
			if live.columns < len(corpus.Columns) && i%40 == 0 { // earlier segments lack it
				require.NoError(t, register(w, corpus.Columns[live.columns:][:1]))
				live.columns++
			}
			row.ID = fmt.Sprint("id", rng.IntN(200))
			row.Cells = row.Cells[:min(len(row.Cells), live.columns)]
			addRow(t, w, corpus.Columns, row)
			live.add(row.ID, row.Cells...)
			switch rng.IntN(60) {
			case 0:
				require.NoError(t, w.Commit(nil))
				require.NoError(t, w.Close())
				w = openWriter(t, dir, takingTurns, corpus.Columns[:live.columns]...)
			case 1, 2, 3, 4, 5, 6, 7, 8:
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
			got := merged(t, s)
			corpus.RequireHeldBy(t, corpus.Open(t, got), blob.Pruning{})
			require.True(t, bytes.Equal(want, got), "the merged folder differs from one build")
			_, err := w.Compact()
			require.NoError(t, err)
		}
		merges += w.Stats().Merges
	}
	require.Positive(t, merges)
}

func TestTheVersionRisesOnlyWithPositions(t *testing.T) {
	dir := t.TempDir()
	manifest := func() string { return string(testutil.ReadFile(t, filepath.Join(dir, segmentdir.Manifest))) }
	w := openWriter(t, dir, Options{}, columns[0])
	commitEach(t, w, 0, 1)
	assert.Regexp(t, "^ftsblob folder 1\n", manifest())
	assert.NotContains(t, manifest(), "features")

	require.NoError(t, register(w, []fts.Column{{Name: "body", Positions: true}}))
	require.NoError(t, w.Commit(nil))
	assert.Regexp(t, `^ftsblob folder 2\n.*"analyzer_version":1,"features":\["positions"\]`, manifest())
	require.NoError(t, w.Close())

	w = openWriter(t, dir, Options{})
	title := columns[0]
	title.Positions = true
	for want, c := range map[string]fts.Column{"keeps no positions": title, "keeps positions": {Name: "body"}} {
		_, err := w.RegisterColumn(c)
		require.ErrorIs(t, err, blob.ErrSchema)
		assert.ErrorContains(t, err, want)
	}
}

func TestAnUnknownFeatureIsRefused(t *testing.T) {
	const text = "ftsblob folder 2\n" + `{"next_segment":1,"columns":[{"name":"a","analyzer":"b","features":["positions","vectors"]}]}` + "\n"
	_, err := decodeManifest(withChecksum([]byte(text)))
	require.ErrorIs(t, err, blob.ErrUnsupported)
	assert.ErrorContains(t, err, `"vectors"`)
}

func TestRefusedTokensChangeNothing(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, fts.Column{Name: "body", Positions: true})
	tokens := []fts.Token{{Text: []byte("harbour"), Position: 3}, {Text: []byte("lights"), Position: 9}}
	require.NoError(t, w.AddLists(document("a"), List{Tokens: tokens}))
	require.ErrorIs(t, w.AddLists(document("a"), List{Data: []byte("red"), Tokens: tokens}), fts.ErrBatch)
	slices.Reverse(tokens)
	require.ErrorIs(t, w.AddLists(document("a"), List{Tokens: tokens}), fts.ErrPosition)
	require.NoError(t, w.Commit(nil))
	assert.Equal(t, []string{"a"}, ids(t, open(t, dir)))
}
