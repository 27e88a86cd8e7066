package segment_test

import (
	"context"
	"fmt"
	"os"

	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/fts/segment"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "index")
	check(err)
	defer os.RemoveAll(dir)

	w, err := segment.OpenWriter(ctx, dir, segment.Options{})
	check(err)
	defer w.Close()
	_, err = w.RegisterColumn(fts.Column{Name: "body", Analyzer: analysis.English()})
	check(err)
	for _, d := range [][2]string{
		{"a", "Ships wait in the harbour."},
		{"b", "The night train."},
		{"c", "A harbour without lights."},
		{"a", "Harbour lights, and more lights."}, // replaces the first
	} {
		check(w.Add(segment.Document{ID: []byte(d[0]), Cells: [][]byte{[]byte(d[1])}}))
	}
	_, err = w.Delete("b")
	check(err)
	check(w.Commit([]byte("read up to offset 4")))

	// This may be in another process, while the writer goes on.
	s, err := segment.Open(dir)
	check(err)
	defer s.Close()
	hits, err := s.Search(ctx, search.Query{Text: "harbour lights"})
	check(err)
	for _, hit := range hits {
		id, err := s.ID(hit.Doc)
		check(err)
		fmt.Println(hit.Doc, id)
	}
	fmt.Printf("%s\n", s.Note())
	// Output:
	// 1 a
	// 0 c
	// read up to offset 4
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
