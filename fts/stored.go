package fts

import (
	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/packed"
)

// store keeps the values of a cell until blob.Write asks for them.
func (b *Builder) store(c *column, doc uint32, cell *content) error {
	if b.stored == nil {
		b.take(b.budget.stored)
		b.stored = packed.NewTexts(b.options.scratchFolder(), b.budget.stored)
	}
	if cell.form == oneValue {
		b.fail(b.stored.Add(c.number, doc, cell.text))
	} else {
		b.storeValues(c, doc, cell)
	}
	return b.failure()
}

func (b *Builder) storeValues(c *column, doc uint32, cell *content) {
	for value := range cell.parts {
		b.fail(b.stored.Add(c.number, doc, value.Text))
	}
}

// eachStored is the builder's blob.Contents.Stored.
func (b *Builder) eachStored(column int, yield func(blob.StoredPiece) error) error {
	if b.stored == nil {
		return nil
	}
	return b.stored.Each(column, func(doc uint32, text []byte, continues bool) error {
		return yield(blob.StoredPiece{Doc: doc, Text: text, Continues: continues})
	})
}

func (b *builder) releaseStored() {
	if b.stored != nil {
		b.stored.Close()
	}
	b.stored = nil
}
