package segment

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

var full = flag.Bool("full", false, "run the long tests at their full size")

func scaled(quick, whole int) int {
	if *full {
		return whole
	}
	return quick
}

var columns = []fts.Column{
	{Name: "title", Analyzer: analysis.English()},
	{Name: "body", Analyzer: analysis.ASCII()},
	{Name: "tag", Analyzer: analysis.Keyword()},
}

// takingTurns has no merge beside the caller, so its file operations come in one order.
var takingTurns = Options{Resources: blob.Resources{Memory: blob.MinMemory}}

func openWriter(t testing.TB, dir string, o Options, columns ...fts.Column) *Writer {
	w, err := OpenWriter(t.Context(), dir, o)
	require.NoError(t, err)
	t.Cleanup(func() { w.Close() })
	require.NoError(t, register(w, columns))
	return w
}

func register(w *Writer, columns []fts.Column) error {
	for _, c := range columns {
		if _, err := w.RegisterColumn(c); err != nil {
			return err
		}
	}
	return nil
}

func open(t testing.TB, dir string) *Snapshot {
	s, err := Open(dir)
	require.NoError(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func document(id string, cells ...string) Document {
	d := Document{ID: []byte(id)}
	for _, text := range cells {
		d.Cells = append(d.Cells, []byte(text))
	}
	return d
}

// commitEach commits a segment for each number from first up to end, with the id "d<number>".
func commitEach(t testing.TB, w *Writer, first, end int) {
	for i := first; i < end; i++ {
		require.NoError(t, w.Add(document(fmt.Sprint("d", i), fmt.Sprint("all w", i))))
		require.NoError(t, w.Commit(nil))
	}
}

func randomText(rng *rand.Rand, most int) string {
	var words []string
	for range rng.IntN(most + 1) {
		words = append(words, fmt.Sprint("w", rng.IntN(1+rng.IntN(200))))
	}
	return strings.Join(words, " ")
}

func ids(t testing.TB, s *Snapshot) (all []string) {
	for doc := range s.Documents() {
		id, err := s.ID(doc)
		require.NoError(t, err)
		all = append(all, id)
	}
	return all
}

func merged(t testing.TB, s *Snapshot) []byte {
	var out bytes.Buffer
	_, err := blob.Merge(t.Context(), &out, s.MergeInputs(), blob.MergeOptions{})
	require.NoError(t, err)
	return out.Bytes()
}

// model is a folder at its plainest: the first few columns, and live rows in order.
type model struct {
	columns int
	rows    []testindex.Row
}

func (m model) clone() model { return model{m.columns, slices.Clone(m.rows)} }

func (m *model) add(id string, cells ...string) {
	m.delete(id)
	m.rows = append(m.rows, testindex.Row{ID: id, Cells: cells})
}

func (m *model) delete(id string) (found bool) {
	before := len(m.rows)
	m.rows = slices.DeleteFunc(m.rows, func(r testindex.Row) bool { return id != "" && r.ID == id })
	return len(m.rows) < before
}

func (m model) build(t testing.TB) []byte {
	corpus := testindex.Corpus{Columns: columns[:m.columns], Documents: uint32(len(m.rows)), Rows: slices.Clone(m.rows)}
	for i := range corpus.Rows {
		corpus.Rows[i].Doc = uint32(i)
	}
	data, _ := corpus.Build(t, fts.Options{})
	return data
}

// requireHeldBy checks that s merges to the bytes of one build, and knows every id.
func (m model) requireHeldBy(t testing.TB, s *Snapshot) {
	require.EqualValues(t, len(m.rows), s.Documents())
	require.True(t, bytes.Equal(m.build(t), merged(t, s)), "the merged folder differs from one build")
	for i, id := range ids(t, s) {
		require.Equal(t, m.rows[i].ID, id)
		doc, found, err := s.Doc(id)
		require.NoError(t, err)
		require.True(t, id == "" && !found || found && int(doc) == i, "the id %q", id)
	}
}
