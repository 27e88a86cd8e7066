// Package testindex holds blobs against the plainest index there is: maps.
//
// A [Corpus] builds a blob of its rows, and a [ColumnModel] of each column, and
// requires that the two agree.
package testindex

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Corpus is documents to build.
type Corpus struct {
	Columns   []fts.Column
	Documents uint32
	// Rows ascend by Doc. The documents that are missing are empty.
	Rows []Row
}

// Row is one document.
type Row struct {
	Doc   uint32
	ID    string
	Cells []string // by column; those missing at the end are empty
}

// NextValue parts the values of a cell.
const NextValue = "\x1e"

// Lines returns a corpus of one ascii column, "body".
func Lines(n int, line func(doc int) string) Corpus {
	c := Corpus{Columns: []fts.Column{{Name: "body", Analyzer: analysis.ASCII()}}, Documents: uint32(n)}
	for doc := range n {
		c.Rows = append(c.Rows, Row{Doc: uint32(doc), Cells: []string{line(doc)}})
	}
	return c
}

// Random returns up to maxRows documents of every shape: sparse and dense, with
// few words and many, some with ids if withIDs is set.
func Random(rng *rand.Rand, maxRows int, withIDs bool) Corpus {
	names := []string{"title", "body", "b", "body2", "Zeta", "名前", "a b"}
	var c Corpus
	for _, i := range rng.Perm(len(names))[:1+rng.IntN(4)] {
		analyzers := analysis.Builtin()
		if rng.IntN(4) > 0 { // the languages are many, and all take one path through a build
			analyzers = []analysis.Analyzer{
				analysis.Unicode(), analysis.English(), analysis.Standard(), analysis.ASCII(), analysis.Keyword(), analysis.Whitespace(),
			}
		}
		c.Columns = append(c.Columns, fts.Column{Name: names[i], Analyzer: analyzers[rng.IntN(len(analyzers))]})
	}
	words := 2 + rng.IntN(1<<rng.IntN(17))
	length := 1 + rng.IntN(1<<rng.IntN(7))
	gap := 1 + rng.IntN(1<<rng.IntN(7))
	for range rng.IntN(maxRows + 1) {
		row := Row{Doc: c.Documents + uint32(rng.IntN(gap)*rng.IntN(2))}
		for range rng.IntN(len(c.Columns)+1) | rng.IntN(2) {
			if len(row.Cells) < len(c.Columns) {
				row.Cells = append(row.Cells, randomText(rng, words, rng.IntN(length+1)))
			}
		}
		if withIDs && rng.IntN(8) > 0 {
			row.ID = fmt.Sprintf("dir%d/\x00\xff%d", rng.IntN(3), row.Doc)
		}
		c.Rows = append(c.Rows, row)
		c.Documents = row.Doc + 1
	}
	c.Documents += uint32(rng.IntN(3))
	return c
}

func randomText(rng *rand.Rand, words, length int) string {
	stems := []string{"", "W", "harbourlights", "averylongwordindeed", "é", "東京", "\x00"}
	var text strings.Builder
	for range length {
		word := int(math.Pow(float64(words), rng.Float64())) // roughly Zipf
		fmt.Fprintf(&text, "%s%x ", stems[word%len(stems)], word)
		if rng.IntN(5000) == 0 {
			text.WriteString(strings.Repeat("x", 1000+rng.IntN(50)) + " ")
		}
	}
	return text.String()
}

// Slice returns the documents from start up to end, numbered from zero.
func (c Corpus) Slice(start, end uint32) Corpus {
	part := Corpus{Columns: c.Columns, Documents: end - start}
	for _, row := range c.Rows {
		if row.Doc >= start && row.Doc < end {
			row.Doc -= start
			part.Rows = append(part.Rows, row)
		}
	}
	return part
}

// Register registers the columns.
func (c Corpus) Register(b *fts.Builder) error {
	for _, column := range c.Columns {
		if _, err := b.RegisterColumn(column); err != nil {
			return err
		}
	}
	return nil
}

// Add adds the documents.
func (c Corpus) Add(b *fts.Builder) error {
	var buf []byte // reused, as a caller may
	for _, row := range c.Rows {
		if row.ID != "" {
			if err := b.SetID(row.Doc, []byte(row.ID)); err != nil {
				return err
			}
		}
		for i, text := range row.Cells {
			buf = append(buf[:0], text...)
			if err := b.AddValues(fts.ColumnID(i), row.Doc, Values(buf)...); err != nil {
				return err
			}
		}
	}
	return b.EnsureDocuments(c.Documents)
}

// Builder returns a builder with the columns, which the test's end closes.
func (c Corpus) Builder(t testing.TB, o fts.Options) *fts.Builder {
	b, err := fts.NewBuilder(t.Context(), o)
	require.NoError(t, err)
	t.Cleanup(func() { b.Close() })
	require.NoError(t, c.Register(b))
	return b
}

// Finish adds the documents to b, and returns their blob.
func (c Corpus) Finish(t testing.TB, b *fts.Builder) ([]byte, fts.Stats) {
	require.NoError(t, c.Add(b))
	data, stats, err := b.Finish()
	require.NoError(t, err)
	return data, stats
}

// Build returns the blob of the corpus.
func (c Corpus) Build(t testing.TB, o fts.Options) ([]byte, fts.Stats) {
	b := c.Builder(t, o)
	defer b.Close()
	return c.Finish(t, b)
}
