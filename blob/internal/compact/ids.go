package compact

import (
	"cmp"
	"sort"
	"sync"

	"github.com/ftsblob/ftsblob/blob/internal/dense"
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Ids are stored twice. To find a document they are the terms of a dictionary.
// To find an id they are a table whose key is a block's first document, 4 bytes
// big-endian, and whose entries are:
//
//	the document, less one more than the one before in the block
//	the id, front-coded
//
// A block may instead be dense, as package dense draws it, after a byte in place of the first document.
const denseIDsLead = 0

// idReader steps through the ids in document order.
type idReader struct {
	blockReader
	documents uint32
	doc       uint32
	id        []byte
	floor     uint32 // the least that the next document can be

	mayBeDense bool
	dense      dense.Block
}

func (r *idReader) atBlockEnd() bool { return r.dense.Left() == 0 && r.blockReader.atBlockEnd() }

// seek starts over at the block at offset.
func (r *idReader) seek(offset int64) {
	r.following = offset
	r.entries = fields{}
	r.dense.Stop()
	r.floor = 0
}

func (r *idReader) next() (bool, error) {
	if r.dense.Left() > 0 {
		return r.nextDense()
	}
	if !r.atBlockEnd() {
		return r.nextPlain(r.floor)
	}
	if ok, err := r.advance(); !ok {
		return false, err
	}
	if !r.startsDense() {
		return r.firstPlain()
	}
	if !r.openDense() || !r.dense.Start() {
		return false, r.malformed()
	}
	return r.nextDense()
}

func (r *idReader) firstPlain() (bool, error) {
	r.id = r.id[:0]
	return r.nextPlain(0)
}

func (r *idReader) nextPlain(base uint32) (bool, error) {
	r.doc = base + uint32(r.entries.upTo(int64(r.documents)-int64(base)-1))
	shared, suffix := r.entries.frontCoded(r.id, format.MaxIDBytes)
	r.id = append(r.id[:shared], suffix...)
	if r.entries.bad || r.doc < r.floor || len(r.id) == 0 {
		return false, r.malformed()
	}
	r.floor = r.doc + 1
	return true, nil
}

// startsDense tells the coding of a block that was just loaded.
func (r *idReader) startsDense() bool {
	return r.entries.rest[0] == denseIDsLead && dense.Starts(r.entries.rest[1:])
}

func (r *idReader) openDense() bool {
	_, ok := r.dense.Open(r.entries.rest[1:], format.MaxIDBytes, false)
	r.entries.rest = nil
	return ok && r.mayBeDense && r.dense.CountedBefore(dense.Entries) == 0
}

func (r *idReader) nextDense() (bool, error) {
	id, doc, _ := r.dense.Next()
	if len(id) == 0 || doc < uint64(r.floor) || doc >= uint64(r.documents) {
		return false, r.malformed()
	}
	r.id = id
	r.doc = uint32(doc)
	r.floor = r.doc + 1
	return true, nil
}

// find returns the id of a document in the block that seek has named, or nil.
func (r *idReader) find(doc uint32) ([]byte, error) {
	if ok, err := r.advance(); !ok {
		return nil, err
	}
	if r.startsDense() {
		return r.findDense(doc)
	}
	ok, err := r.firstPlain()
	for ok && r.doc < doc && !r.atBlockEnd() {
		ok, err = r.nextPlain(r.floor)
	}
	if !ok || r.doc != doc {
		return nil, err
	}
	return r.id, nil
}

func (r *idReader) findDense(doc uint32) ([]byte, error) {
	if !r.openDense() {
		return nil, r.malformed()
	}
	i, found := sort.Find(dense.Entries, func(i int) int { return cmp.Compare(uint64(doc), r.dense.Doc(i)) })
	if !found {
		return nil, nil
	}
	id, ok := r.dense.Text(i)
	if !ok || len(id) == 0 {
		return nil, r.malformed()
	}
	return id, nil
}

// idStore is the format.IDs of a blob that has some.
type idStore struct {
	count   uint32
	terms   *column
	byDoc   table
	lookups sync.Pool // of *idReader, for their buffers
}

func (s *idStore) in(view *paged.File) *idStore {
	return &idStore{count: s.count, terms: s.terms.in(view), byDoc: s.byDoc.in(view)}
}

func (s *idStore) newReader(pass paged.Pass) *idReader {
	return &idReader{
		blockReader: blockReader{Window: s.byDoc.blocks.Window(pass)},
		documents:   s.terms.documents,
		mayBeDense:  s.terms.mayBeDense,
	}
}

func (s *idStore) Expect() { s.byDoc.blocks.Expect() }

func (s *idStore) Terms() format.Column { return idTerms{s.terms, s} }

func (s *idStore) ID(doc uint32) (string, error) {
	offset, err := s.byDoc.find(docKey(nil, doc))
	if err != nil {
		return "", err
	}
	ids, ok := s.lookups.Get().(*idReader)
	if !ok {
		ids = s.newReader(paged.Sparing)
	}
	defer s.lookups.Put(ids)
	ids.seek(offset)
	id, err := ids.find(doc)
	return string(id), err
}

func (s *idStore) Each(docs format.DocRange, use func(doc uint32, id []byte) error) (err error) {
	var offset int64
	if docs.First > 0 {
		if offset, err = s.byDoc.find(docKey(nil, docs.First)); err != nil {
			return err
		}
	}
	ids := s.newReader(paged.Bulk)
	ids.seek(offset)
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
