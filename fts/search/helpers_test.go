package search_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

var formats = []blob.Format{blob.Compact, blob.Infino}

func inBothFormats(t *testing.T, test func(*testing.T, blob.Format)) {
	for _, format := range formats {
		t.Run(format.String(), func(t *testing.T) {
			t.Parallel()
			test(t, format)
		})
	}
}

// A column is a name, an analyzer, and the text of each document.
type column struct {
	name     string
	analyzer analysis.Analyzer
	cells    []string
}

func body(a analysis.Analyzer, cells ...string) column { return column{"body", a, cells} }

func buildBytes(t testing.TB, format blob.Format, columns ...column) []byte {
	t.Helper()
	b, err := fts.NewBuilder(t.Context(), fts.Options{Format: format, Threads: 1})
	require.NoError(t, err)
	defer b.Close()
	for _, c := range columns {
		id, err := b.RegisterColumn(fts.Column{Name: c.name, Analyzer: c.analyzer})
		require.NoError(t, err)
		for doc, cell := range c.cells {
			require.NoError(t, b.AddDoc(id, uint32(doc), []byte(cell)))
		}
	}
	data, _, err := b.Finish()
	require.NoError(t, err)
	return data
}

func build(t testing.TB, format blob.Format, columns ...column) *blob.Reader {
	t.Helper()
	var o blob.OpenOptions
	for _, c := range columns {
		o.Columns = append(o.Columns, fts.Column{Name: c.name, Analyzer: c.analyzer}.Info())
	}
	r, err := o.FromBytes(buildBytes(t, format, columns...))
	require.NoError(t, err)
	return r
}

func searcherOf(t testing.TB, columns ...column) *search.Searcher {
	t.Helper()
	return search.New(build(t, blob.Compact, columns...))
}

func hitsOf(t testing.TB, s *search.Searcher, q search.Query) []search.Hit {
	t.Helper()
	hits, err := s.Search(t.Context(), q)
	require.NoError(t, err)
	return hits
}

func docsOf(t testing.TB, s *search.Searcher, q search.Query) (docs []int) {
	t.Helper()
	for _, hit := range hitsOf(t, s, q) {
		docs = append(docs, int(hit.Doc))
	}
	return docs
}

// randomWord draws from w0 to w998, with Zipf's law.
func randomWord(rng *rand.Rand) string {
	return fmt.Sprint("w", int(math.Pow(1000, rng.Float64()))-1)
}

// randomCells are from shortest to longest words long. Now and then one word
// repeats many times, so that blocks differ in their bounds.
func randomCells(rng *rand.Rand, documents, shortest, longest int) []string {
	cells := make([]string, documents)
	for doc := range cells {
		words := make([]string, shortest+rng.IntN(longest-shortest+1))
		repeats := rng.IntN(300) == 0
		for i := range words {
			words[i] = randomWord(rng)
			if repeats && rng.IntN(2) == 0 {
				words[i] = words[0]
			}
		}
		cells[doc] = strings.Join(words, " ")
	}
	return cells
}

// randomColumns have cells that may be empty, that vary, and that are all alike in length.
func randomColumns(rng *rand.Rand, documents int) []column {
	return []column{
		{"title", analysis.ASCII(), randomCells(rng, documents, 0, 3)},
		{"body", analysis.ASCII(), randomCells(rng, documents, 3, 24)},
		{"even", analysis.ASCII(), randomCells(rng, documents, 8, 8)},
	}
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func randomQuery(rng *rand.Rand, columns []column) search.Query {
	q := search.Query{
		K: pick(rng, 1, 3, 10, 10, 200), And: rng.IntN(3) == 0, Prefix: true,
		BM25: &search.BM25{K1: pick(rng, 0, 1.2, 1.2, 3*rng.Float64(), 1000), B: pick(rng, 0, 1, 0.75, rng.Float64())},
	}
	for range 1 + rng.IntN(5) {
		q.Text += randomWord(rng) + pick(rng, " ", " ", " ", " ", " ", " ", "* ", "-")
	}
	for _, i := range rng.Perm(len(columns))[:pick(rng, 1, 1, 2, len(columns))] {
		q.Columns = append(q.Columns, search.Column{Name: columns[i].name, Boost: pick(rng, 1, 0.001, 5*rng.Float64())})
	}
	return q
}
