package search

import (
	"context"

	"github.com/ftsblob/ftsblob/blob"
)

type termKey struct {
	column   *column
	text     string
	isPrefix bool
}

// term is what a query scores: a token or a prefix, in one column.
type term struct {
	termKey
	boost float64 // summed over its repeats
	scorer

	docFreq uint32    // in this blob
	entry   blob.Term // of a token
	union   *union    // of a prefix
	lent    []*blob.Cursor
}

// postings is the part of blob.Cursor that a union has too.
type postings interface {
	Advance(target uint32) bool
	Doc() uint32
	Freq() uint32
	Block() (docs, freqs []uint32)
	Bound(first, last uint32, n blob.Norm) float64
	BlockBound(target uint32, n blob.Norm) (last uint32, bound float64)
}

func (t *term) find(ctx context.Context) (err error) {
	if !t.isPrefix {
		t.entry, _, err = t.column.Lookup([]byte(t.text))
		t.docFreq = t.entry.DocFreq
		return err
	}
	t.union, err = unite(ctx, t.column, t.text)
	if err == nil {
		t.docFreq = t.union.docFreq
	}
	return err
}

// open returns a new pass over the postings, which is valid until release. A
// failure just ends it, and shows in err.
func (t *term) open() postings {
	if t.isPrefix {
		return &unionCursor{union: t.union}
	}
	cursor := t.column.cursor(t.entry)
	t.lent = append(t.lent, cursor)
	return cursor
}

func (t *term) err() error {
	for _, cursor := range t.lent {
		if err := cursor.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (t *term) release() {
	for _, cursor := range t.lent {
		t.column.cursors.Put(cursor)
	}
}
