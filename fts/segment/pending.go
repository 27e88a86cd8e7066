package segment

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/ftsblob/ftsblob/fts"
)

// pending is the documents that are in no segment yet. The builder refuses an id
// twice, so it is told the ids only at the end, and only those of live documents.
type pending struct {
	builder   *fts.Builder
	documents uint32
	ids       []pendingID       // in document order
	live      map[string]uint32 // by id
	dead      []uint32

	// textBytes is a measure of the blob to come, and idBytes the memory for ids.
	textBytes, idBytes int64
}

type pendingID struct {
	doc  uint32
	text string
}

// idOverhead is about what an id costs in the list and the map, besides its text.
const idOverhead = 96

func newPending(ctx context.Context, o fts.Options, columns []fts.Column) (*pending, error) {
	builder, err := fts.NewBuilder(ctx, o)
	if err != nil {
		return nil, err
	}
	for _, c := range columns {
		if _, err := builder.RegisterColumn(c); err != nil {
			builder.Close()
			return nil, err
		}
	}
	return &pending{builder: builder, live: map[string]uint32{}}, nil
}

func (p *pending) add(d Document, lists []List) error {
	doc := p.documents
	p.documents++
	if len(d.ID) > 0 {
		id := string(d.ID)
		p.ids = append(p.ids, pendingID{doc, id})
		p.live[id] = doc
		p.idBytes += int64(len(id)) + idOverhead
	}
	for i, text := range d.Cells {
		if text == nil || len(text) == 0 && hasList(lists, fts.ColumnID(i)) {
			continue
		}
		if err := p.builder.AddDoc(fts.ColumnID(i), doc, text); err != nil {
			return err
		}
		p.textBytes += int64(len(text))
	}
	for _, l := range lists {
		if err := l.addTo(p.builder, doc); err != nil {
			return err
		}
		p.textBytes += l.textBytes()
	}
	return nil
}

// hasList takes lists that are in the order of their columns.
func hasList(lists []List, column fts.ColumnID) bool {
	_, found := slices.BinarySearchFunc(lists, column, func(l List, c fts.ColumnID) int { return cmp.Compare(l.Column, c) })
	return found
}

func (p *pending) delete(id []byte) (found bool) {
	doc, found := p.live[string(id)]
	if found {
		delete(p.live, string(id))
		p.dead = append(p.dead, doc)
	}
	return found
}

// finish writes the blob, and gives the builder's memory back.
func (p *pending) finish(w io.Writer) (fts.Stats, error) {
	defer p.builder.Close()
	for _, id := range p.ids {
		if doc, ok := p.live[id.text]; !ok || doc != id.doc {
			continue
		}
		if err := p.builder.SetID(id.doc, []byte(id.text)); err != nil {
			return fts.Stats{}, err
		}
	}
	if err := p.builder.EnsureDocuments(p.documents); err != nil {
		return fts.Stats{}, err
	}
	return p.builder.FinishTo(w)
}
