package blob

import (
	"encoding/binary"
	"fmt"
)

// Ids are stored twice. To find a document they are the terms of a dictionary.
// To find an id they are a table whose key is a block's first document, 4 bytes
// big-endian, and whose entries are:
//
//	the document, less one more than the one before in the block
//	the id, front-coded

func idKey(dst []byte, doc uint32) []byte { return binary.BigEndian.AppendUint32(dst, doc) }

func writeIDs(out *output, table *tableWriter, ids func(yield func(uint32, []byte) error) error) (tableSpans, error) {
	var prev []byte
	var floor uint32
	err := ids(func(doc uint32, id []byte) error {
		if len(id) > MaxIDBytes {
			return fmt.Errorf("%w: the id of document %d has %d bytes, and the limit is %d", ErrLimit, doc, len(id), MaxIDBytes)
		}
		var err error
		if table.nextEntry() {
			table.startBlock(idKey(prev[:0], doc))
			prev, floor, err = prev[:0], 0, out.ctx.Err()
		}
		table.block = appendFrontCoded(appendNumber(table.block, doc-floor), prev, id)
		prev, floor = append(prev[:0], id...), doc+1
		return err
	})
	if err != nil {
		return tableSpans{}, err
	}
	return table.finish(out)
}

// idReader steps through the ids in document order.
type idReader struct {
	blockReader
	documents uint32
	doc       uint32
	id        []byte
	floor     uint32 // the least that the next document can be
}

func (r *idReader) next() (bool, error) {
	base := r.floor
	if len(r.entries.rest) == 0 {
		if ok, err := r.advance(); !ok {
			return false, err
		}
		base, r.id = 0, r.id[:0]
	}
	r.doc = base + uint32(r.entries.upTo(int64(r.documents)-int64(base)-1))
	shared, suffix := r.entries.frontCoded(r.id, MaxIDBytes)
	r.id = append(r.id[:shared], suffix...)
	if r.entries.bad || r.doc < r.floor || len(r.id) == 0 {
		return false, r.malformed()
	}
	r.floor = r.doc + 1
	return true, nil
}

// idStore is the ids of a blob that has some.
type idStore struct {
	count uint32
	terms *Column
	byDoc table
}

func (s *idStore) reader(offset int64, bulk bool) *idReader {
	return &idReader{
		blockReader: blockReader{window: window{section: s.byDoc.blocks, bulk: bulk}, following: offset},
		documents:   s.terms.reader.documents,
	}
}

// HasIDs reports whether any document has a string id.
func (r *Reader) HasIDs() bool { return r.ids != nil }

// ID returns the string id of a document, or "" if it has none.
func (r *Reader) ID(doc uint32) (string, error) {
	if err := r.checkDoc(doc); err != nil || r.ids == nil {
		return "", err
	}
	offset, err := r.ids.byDoc.find(idKey(nil, doc))
	if err != nil {
		return "", err
	}
	for ids := r.ids.reader(offset, false); ; {
		if ok, err := ids.next(); !ok || ids.doc > doc {
			return "", err
		}
		if ids.doc == doc {
			return string(ids.id), nil
		}
	}
}

// Doc returns the document that has a string id.
func (r *Reader) Doc(id string) (doc uint32, found bool, err error) {
	if err := r.checkOpen(); err != nil || r.ids == nil {
		return 0, false, err
	}
	term, found, err := r.ids.terms.Lookup([]byte(id))
	return term.ref.firstDoc, found, err
}

// each calls use with the ids of docs, in order, and keeps none in memory.
func (s *idStore) each(docs docRange, use func(doc uint32, id []byte) error) (err error) {
	var offset int64
	if docs.first > 0 {
		if offset, err = s.byDoc.find(idKey(nil, docs.first)); err != nil {
			return err
		}
	}
	for ids := s.reader(offset, true); ; {
		if ok, err := ids.next(); !ok || ids.doc > docs.last {
			return err
		}
		if ids.doc >= docs.first {
			if err := use(ids.doc, ids.id); err != nil {
				return err
			}
		}
	}
}
