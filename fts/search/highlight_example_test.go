package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

func ExampleHighlighter() {
	ctx := context.Background()
	r, err := indexAndStore("The lights went out. Fog came in from the sea. By ten, one harbour light was left.")
	if err != nil {
		log.Fatal(err)
	}
	body, err := r.Column("body")
	if err != nil {
		log.Fatal(err)
	}
	searcher := search.New(r)
	q := search.Query{Tree: search.Phrase{Text: "harbour lights"}}
	hits, err := searcher.Search(ctx, q)
	if err != nil {
		log.Fatal(err)
	}
	highlighter, err := searcher.Highlighter(ctx, q, search.HighlightOptions{Bytes: 40})
	if err != nil {
		log.Fatal(err)
	}
	for _, hit := range hits {
		values, err := body.Stored(hit.Doc) // or text that you keep elsewhere
		if err != nil {
			log.Fatal(err)
		}
		passages, err := highlighter.Passages(ctx, "body", values...)
		if err != nil {
			log.Fatal(err)
		}
		for _, p := range passages {
			fmt.Println(p.Text)
			for _, match := range p.Matches {
				fmt.Println(match, p.Text[match.Start:match.End])
			}
		}
	}
	// Output:
	// By ten, one harbour light was left.
	// {12 25} harbour light
}

// indexAndStore builds a blob of one document, with its positions and its text.
func indexAndStore(text string) (*blob.Reader, error) {
	b, err := fts.NewBuilder(context.Background(), fts.Options{})
	if err != nil {
		return nil, err
	}
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Analyzer: analysis.English(), Positions: true, Stored: true})
	if err != nil {
		return nil, err
	}
	if err := b.AddDoc(body, 0, []byte(text)); err != nil {
		return nil, err
	}
	data, _, err := b.Finish()
	if err != nil {
		return nil, err
	}
	return blob.FromBytes(data)
}
