package fts_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	b, err := fts.NewBuilder(ctx, fts.Options{})
	check(err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Analyzer: analysis.English()})
	check(err)
	check(b.AddDoc(body, 0, []byte("The night train")))
	check(b.AddDoc(body, 1, []byte("Ships wait in the harbour; the lights stay on.")))
	data, stats, err := b.Finish()
	check(err)

	r, err := blob.FromBytes(data)
	check(err)
	hits, err := search.New(r).Search(ctx, search.Query{Text: "harbour light"})
	check(err)
	fmt.Printf("%d terms; document %d scores %.2f\n", stats.Terms, hits[0].Doc, hits[0].Score)
	// Output: 7 terms; document 1 scores 1.18
}

// tags is an analyzer for values such as "red,dark blue".
type tags struct{}

func (tags) Name() string                     { return "tags" }
func (tags) Version() int                     { return 1 }
func (tags) NewTokenizer() analysis.Tokenizer { return tags{} }

func (tags) Tokenize(text []byte, sink analysis.Sink) {
	for tag := range bytes.SplitSeq(text, []byte(",")) {
		sink.Add(tag)
	}
}

// A small engine: it flushes Arrow-style batches as blobs into one larger file,
// opens them there, merges them without a deleted document, and searches the result.
func Example_engine() {
	ctx := context.Background()
	b, err := fts.NewBuilder(ctx, fts.Options{})
	check(err)
	defer b.Close()
	colours, err := b.RegisterColumn(fts.Column{Name: "colours", Analyzer: tags{}})
	check(err)

	file := bytes.NewBufferString("the engine's own header")
	var blobs []blob.MergeInput
	for _, batch := range []fts.Batch{
		{Data: []byte("red,dark bluered"), Offsets: []int32{0, 13, 16}},
		{Data: []byte("green,red"), Offsets: []int32{0, 0, 9}, Validity: []byte{0b10}}, // a null first
	} {
		check(b.AddBatch(colours, 0, batch))
		offset := int64(file.Len())
		stats, err := b.FinishTo(file)
		check(err)
		check(b.Reset(ctx))

		r, err := blob.FromReaderAt(io.NewSectionReader(bytes.NewReader(file.Bytes()), offset, stats.Bytes), stats.Bytes)
		check(err)
		blobs = append(blobs, blob.MergeInput{Reader: r})
	}

	blobs[0].Drop = []uint32{1}
	var merged bytes.Buffer
	_, err = blob.Merge(ctx, &merged, blobs, blob.MergeOptions{})
	check(err)
	docs, err := blob.NewDocMap(blobs)
	check(err)
	doc, _ := docs.Map(1, 1)
	fmt.Println("the last document is now", doc)

	r, err := blob.FromBytes(merged.Bytes())
	check(err)
	hits, err := search.New(r, tags{}).Search(ctx, search.Query{Text: "red"})
	check(err)
	for _, hit := range hits {
		fmt.Println("red is in", hit.Doc)
	}
	// Output:
	// the last document is now 2
	// red is in 0
	// red is in 2
}
