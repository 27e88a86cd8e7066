package search_test

import (
	"testing"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func BenchmarkSearch(b *testing.B) {
	queries := []struct {
		name string
		search.Query
	}{
		{"common", search.Query{Text: "w0"}},
		{"rare", search.Query{Text: "w990"}},
		{"and-of-3", search.Query{Text: "w1 w20 w50", And: true}},
		{"or-of-3", search.Query{Text: "w1 w20 w50"}},
		{"or-of-5", search.Query{Text: "w1 w10 w50 w200 w900"}},
		{"prefix", search.Query{Text: "w9*", Prefix: true}},
	}
	cells := randomCells(testutil.Rand(7), 200_000, 10, 60)
	for _, format := range formats {
		s := search.New(build(b, format, body(analysis.ASCII(), cells...)))
		for _, q := range queries {
			b.Run(format.String()+"/"+q.name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := s.Search(b.Context(), q.Query); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
