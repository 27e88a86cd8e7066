package fts

import (
	"encoding/binary"
	"fmt"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// SetID gives a document a string id, which the caller may reuse at once.
// Documents must ascend from call to call, and one that is skipped, or given an
// empty id, has none. An id that two documents share makes finishing fail with a
// *blob.DuplicateIDError. The infino format holds no ids.
func (b *Builder) SetID(doc uint32, id []byte) error {
	if err := b.usable(); err != nil {
		return err
	}
	if b.options.Format == blob.Infino {
		return fmt.Errorf("%w: the infino format cannot hold ids", blob.ErrSchema)
	}
	if len(id) > blob.MaxIDBytes {
		return fmt.Errorf("%w: the id of document %d has %d bytes, and the limit is %d", blob.ErrLimit, doc, len(id), blob.MaxIDBytes)
	}
	if b.ids.column == nil {
		b.ids.open(b.build)
	}
	if err := b.ids.column.checkDocs(doc, 1); err != nil {
		return err
	}
	if len(id) > 0 {
		b.fail(b.ids.add(doc, id))
	}
	return b.add(b.ids.column, doc, id)
}

// idList keeps the ids in document order. To be found by their text they also go
// through the lanes, as a column of keywords.
type idList struct {
	column *column
	file   *scratch.File
	spool  *scratch.Spool // document (4), length (2), id
	count  int64
	head   [6]byte
}

func (l *idList) open(b *build) {
	l.column = &column{number: blob.IDColumn, analyzer: analysis.Keyword()}
	l.file = b.options.scratchFolder().NewFile(scratch.ExtentBytes(int64(b.budget.ids) / 8))
	l.spool = l.file.NewSpool(b.budget.ids)
}

func (l *idList) add(doc uint32, id []byte) error {
	binary.LittleEndian.PutUint32(l.head[:], doc)
	binary.LittleEndian.PutUint16(l.head[4:], uint16(len(id)))
	l.spool.Add(l.head[:])
	l.spool.Add(id)
	l.count++
	return l.spool.Err()
}

func (l *idList) each(yield func(doc uint32, id []byte) error) error {
	r := l.spool.ReaderAt(scratch.Mark{})
	for range l.count {
		head := r.Take(len(l.head))
		doc, size := binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint16(head[4:])
		id := r.Take(int(size))
		if err := r.Err(); err != nil {
			return err
		}
		if err := yield(doc, id); err != nil {
			return err
		}
	}
	return nil
}

func (l *idList) close() {
	if l.file != nil {
		l.file.Close()
	}
	*l = idList{}
}
