package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Ids are stored twice. To find a document they are the terms of a dictionary.
// To find an id they are a table whose key is a block's first document, 4 bytes
// big-endian, and whose entries are:
//
//	the document, less one more than the one before in the block
//	the id, front-coded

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
	if r.atBlockEnd() {
		if ok, err := r.advance(); !ok {
			return false, err
		}
		base = 0
		r.id = r.id[:0]
	}
	r.doc = base + uint32(r.entries.upTo(int64(r.documents)-int64(base)-1))
	shared, suffix := r.entries.frontCoded(r.id, format.MaxIDBytes)
	r.id = append(r.id[:shared], suffix...)
	if r.entries.bad || r.doc < r.floor || len(r.id) == 0 {
		return false, r.malformed()
	}
	r.floor = r.doc + 1
	return true, nil
}

// idStore is the format.IDs of a blob that has some.
type idStore struct {
	count uint32
	terms column
	byDoc table
}

func (s *idStore) newReader(offset int64, pass paged.Pass) *idReader {
	return &idReader{
		blockReader: blockReader{Window: s.byDoc.blocks.Window(pass), following: offset},
		documents:   s.terms.documents,
	}
}

func (s *idStore) Terms() format.Column { return idTerms{&s.terms, s} }

func (s *idStore) ID(doc uint32) (string, error) {
	offset, err := s.byDoc.find(docKey(nil, doc))
	if err != nil {
		return "", err
	}
	ids := s.newReader(offset, paged.Sparing)
	for {
		if ok, err := ids.next(); !ok || ids.doc > doc {
			return "", err
		}
		if ids.doc == doc {
			return string(ids.id), nil
		}
	}
}

func (s *idStore) Each(docs format.DocRange, use func(doc uint32, id []byte) error) (err error) {
	var offset int64
	if docs.First > 0 {
		if offset, err = s.byDoc.find(docKey(nil, docs.First)); err != nil {
			return err
		}
	}
	ids := s.newReader(offset, paged.Bulk)
	for {
		if ok, err := ids.next(); !ok || ids.doc > docs.Last {
			return err
		}
		if ids.doc < docs.First {
			continue
		}
		if err := use(ids.doc, ids.id); err != nil {
			return err
		}
	}
}

func (s *idStore) disagreement() error {
	return s.byDoc.blocks.Corrupt(0, "the ids disagree with their dictionary")
}

// idTerms is the dictionary of the ids. It stores no lengths: the ids by document
// stand in for them.
type idTerms struct {
	*column
	store *idStore
}

func (t idTerms) Disagreement() error { return t.store.disagreement() }
