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

func ExampleBool() {
	r, err := index("The night train", "A night mail train to the harbour", "Train by night", "The night train ferry")
	if err != nil {
		log.Fatal(err)
	}
	tree := search.Bool{
		Must:    []search.Node{search.Phrase{Text: "night train", Slop: 1}},
		Should:  []search.Node{search.Fuzzy{Text: "harbor", Edits: 1}},
		MustNot: []search.Node{search.Term{Text: "ferry"}},
	}
	hits, total, err := search.New(r).SearchAndCount(context.Background(), search.Query{Tree: tree, K: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree)
	fmt.Printf("the best of %d is document %d\n", total, hits[0].Doc)
	// Output:
	// +"night train"~1 harbor~1 -ferry
	// the best of 2 is document 1
}

// index builds a blob in memory, with a document for each text.
func index(texts ...string) (*blob.Reader, error) {
	b, err := fts.NewBuilder(context.Background(), fts.Options{})
	if err != nil {
		return nil, err
	}
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Positions: true})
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
