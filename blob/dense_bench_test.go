package blob_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// withEachAsID has each string as the id of a document, and as a keyword of that and of
// some later ones.
func withEachAsID(texts []string, repeats int) testindex.Corpus {
	c := testindex.Corpus{Documents: uint32(repeats * len(texts)), Columns: []fts.Column{{Name: "key", Analyzer: analysis.Keyword()}}}
	for doc := range c.Documents {
		row := testindex.Row{Doc: doc, Cells: []string{texts[int(doc)%len(texts)]}}
		if int(doc) < len(texts) {
			row.ID = texts[doc]
		}
		c.Rows = append(c.Rows, row)
	}
	return c
}

func BenchmarkIDShapes(b *testing.B) {
	const (
		count  = 100_000
		stride = 7919 // a prime, so that lookups are scattered
	)
	for _, shape := range testutil.IDShapes {
		b.Run(shape.Name, func(b *testing.B) {
			texts := shape.Strings(count)
			data, _ := withEachAsID(texts, 2).Build(b, fts.Options{})
			r, err := blob.FromBytes(data)
			require.NoError(b, err)
			key := r.Columns()[0]
			run := func(name string, entries int, work func(doc int) error) {
				b.Run(name, func(b *testing.B) {
					for doc := 0; b.Loop(); doc = (doc + stride) % count {
						if err := work(doc); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*entries), "ns/entry")
				})
			}
			run("Lookup", 1, func(doc int) error { _, _, err := key.Lookup([]byte(texts[doc])); return err })
			run("Doc", 1, func(doc int) error { _, _, err := r.Doc(texts[doc]); return err })
			run("ID", 1, func(doc int) error { _, err := r.ID(uint32(doc)); return err })
			run("EachID", count, func(int) error { return r.EachID(func(uint32, []byte) error { return nil }) })
			run("Terms", count, func(int) (err error) {
				for _, termErr := range key.Terms(nil) {
					err = termErr
				}
				return err
			})
		})
	}
}
