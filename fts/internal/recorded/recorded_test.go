package recorded_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// namesake is a program's own analyzer, with the name and the version of a built-in one.
type namesake struct{ analysis.Analyzer }

func (namesake) NewTokenizer() analysis.Tokenizer { return analysis.Keyword().NewTokenizer() }

const text = "harbour lights"

func build(t *testing.T, a analysis.Analyzer) *blob.Reader {
	b, err := fts.NewBuilder(t.Context(), fts.Options{Threads: 1})
	require.NoError(t, err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Analyzer: a})
	require.NoError(t, err)
	require.NoError(t, b.AddDoc(body, 0, []byte(text)))
	var out bytes.Buffer
	_, err = b.FinishTo(&out)
	require.NoError(t, err)
	r, err := blob.FromBytes(out.Bytes())
	require.NoError(t, err)
	return r
}

const firstAnalyzers = 5

func TestTheFirstAnalyzersHaveNoMark(t *testing.T) {
	for i, a := range analysis.Builtin() {
		assert.Equal(t, i >= firstAnalyzers, build(t, a).Schema().Columns[0].BuiltinAnalyzer, a.Name())
	}
}

func TestANamesakeIsNeverTakenForTheBuiltinOne(t *testing.T) {
	for _, builtin := range analysis.Builtin()[firstAnalyzers:] {
		own := namesake{builtin}
		ofOwn, ofBuiltin := build(t, own), build(t, builtin)

		_, err := search.New(ofOwn).Search(t.Context(), search.Query{Text: text})
		require.ErrorIs(t, err, blob.ErrSchema)
		require.ErrorContains(t, err, "a program's own, not the built-in one")

		// Only its own analyzer makes one term of the text, and only the built-in one finds a word.
		hits, err := search.New(ofOwn, builtin, own).Search(t.Context(), search.Query{Text: text})
		require.NoError(t, err)
		assert.Len(t, hits, 1)
		hits, err = search.New(ofBuiltin, own).Search(t.Context(), search.Query{Text: "lights"})
		require.NoError(t, err)
		assert.Len(t, hits, 1)

		_, err = blob.Merge(t.Context(), io.Discard, []blob.MergeInput{{Reader: ofOwn}, {Reader: ofBuiltin}}, blob.MergeOptions{})
		require.ErrorContains(t, err, builtin.Name()+" (built in)")
	}
}

func TestAnInfinoBlobHasTheAnalyzerThatItIsOpenedWith(t *testing.T) {
	column := fts.Column{Name: "body", Analyzer: analysis.Standard()}
	var infino bytes.Buffer
	_, err := blob.Merge(t.Context(), &infino, []blob.MergeInput{{Reader: build(t, column.Analyzer)}}, blob.MergeOptions{Format: blob.Infino})
	require.NoError(t, err)
	searchAs := func(info blob.ColumnInfo) ([]search.Hit, error) {
		r, err := blob.OpenOptions{Columns: []blob.ColumnInfo{info}}.FromBytes(infino.Bytes())
		require.NoError(t, err)
		return search.New(r).Search(t.Context(), search.Query{Text: text})
	}

	hits, err := searchAs(column.Info())
	require.NoError(t, err)
	assert.Len(t, hits, 1)
	_, err = searchAs(blob.ColumnInfo{Name: "body", Analyzer: "standard", AnalyzerVersion: 1})
	require.ErrorContains(t, err, "fts.Column.Info")
}

func TestAFolderTellsANamesakeApart(t *testing.T) {
	builtin := analysis.Whitespace()
	for _, pair := range [][2]analysis.Analyzer{{builtin, namesake{builtin}}, {namesake{builtin}, builtin}} {
		folder := t.TempDir()
		register := func(a analysis.Analyzer) error {
			w, err := segment.OpenWriter(t.Context(), folder, segment.Options{})
			require.NoError(t, err)
			defer w.Close()
			if _, err := w.RegisterColumn(fts.Column{Name: "body", Analyzer: a}); err != nil {
				return err
			}
			return w.Commit(nil)
		}
		require.NoError(t, register(pair[0]))
		require.ErrorContains(t, register(pair[1]), "built-in")
		require.NoError(t, register(pair[0]))
	}
}
