package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/search"
)

func Example() {
	r, err := index("The harbour lights", "A night train", "Lights out on the night train")
	if err != nil {
		log.Fatal(err)
	}
	hits, err := search.New(r).Search(context.Background(), search.Query{Text: "harb* lights", Prefix: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, hit := range hits {
		fmt.Printf("%d %.3f\n", hit.Doc, hit.Score)
	}
	// Output:
	// 0 1.616
	// 2 0.390
}

// index builds a blob in memory, with a document for each text.
func index(texts ...string) (*blob.Reader, error) {
	b, err := fts.NewBuilder(context.Background(), fts.Options{})
	if err != nil {
		return nil, err
	}
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body"})
	if err != nil {
		return nil, err
	}
	for doc, text := range texts {
		if err := b.AddDoc(body, uint32(doc), []byte(text)); err != nil {
			return nil, err
		}
	}
	data, _, err := b.Finish()
	if err != nil {
		return nil, err
	}
	return blob.FromBytes(data)
}
