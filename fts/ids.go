package fts

import (
	"fmt"
	"runtime"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/packed"
)

// SetID gives a document a string id, which the caller may reuse at once.
// Documents must ascend from call to call, and one that is skipped, or given an
// empty id, has none. An id that two documents share makes finishing fail with a
// *blob.DuplicateIDError. The infino format holds no ids.
func (b *Builder) SetID(doc uint32, id []byte) error {
	defer runtime.KeepAlive(b)
	if err := b.usable(); err != nil {
		return err
	}
	if b.options.Format == blob.Infino {
		return fmt.Errorf("%w: the infino format cannot hold ids", blob.ErrSchema)
	}
	if len(id) > blob.MaxIDBytes {
		return fmt.Errorf("%w: the id of document %d has %d bytes, and the limit is %d", blob.ErrLimit, doc, len(id), blob.MaxIDBytes)
	}
	if b.idColumn == nil {
		b.idColumn = &column{number: blob.IDColumn, analyzer: analysis.Keyword()}
		b.take(b.budget.ids)
		b.ids = packed.NewIDs(b.options.scratchFolder(), b.budget.ids)
	}
	if err := b.idColumn.checkDocs(doc, 1); err != nil {
		return err
	}
	if len(id) > 0 {
		b.fail(b.ids.Add(doc, id))
	}
	return b.addText(b.idColumn, doc, id)
}
