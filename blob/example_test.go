package blob_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
)

// Two blobs inside one larger file are opened in place, merged with a delete,
// and read.
func Example() {
	ctx := context.Background()
	file := bytes.NewBufferString("a header of your own")
	var inputs []blob.MergeInput
	for _, texts := range [][]string{{"harbour lights", "harbour dues"}, {"harbour to harbour", "a harbinger"}} {
		offset := int64(file.Len())
		size, err := writeSegment(ctx, file, texts)
		exitOn(err)
		r, err := blob.FromReaderAt(io.NewSectionReader(bytes.NewReader(file.Bytes()), offset, size), size)
		exitOn(err)
		defer r.Close()
		inputs = append(inputs, blob.MergeInput{Reader: r})
	}

	inputs[0].Drop = []uint32{1}
	var merged bytes.Buffer
	_, err := blob.Merge(ctx, &merged, inputs, blob.MergeOptions{})
	exitOn(err)

	r, err := blob.FromBytes(merged.Bytes())
	exitOn(err)
	defer r.Close()
	body, err := r.Column("body")
	exitOn(err)
	for term, err := range body.Terms([]byte("harb")) {
		exitOn(err)
		cursor := body.Postings(term)
		for cursor.Next() {
			fmt.Printf("%s: document %d, frequency %d\n", term.Text, cursor.Doc(), cursor.Freq())
		}
		exitOn(cursor.Err())
	}
	// Output:
	// harbinger: document 2, frequency 1
	// harbour: document 0, frequency 1
	// harbour: document 1, frequency 2
}

func writeSegment(ctx context.Context, w io.Writer, texts []string) (size int64, err error) {
	b, err := fts.NewBuilder(ctx, fts.Options{})
	if err != nil {
		return 0, err
	}
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body"})
	if err != nil {
		return 0, err
	}
	for doc, text := range texts {
		if err := b.AddDoc(body, uint32(doc), []byte(text)); err != nil {
			return 0, err
		}
	}
	stats, err := b.FinishTo(w)
	return stats.Bytes, err
}

func exitOn(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
