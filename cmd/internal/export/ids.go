package export

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// idList holds ids in the two orders that a blob needs: all of them by document,
// and a batch that is about to be sorted by text.
type idList struct {
	packed.IDs
	batch idBatch
}

// idTerms reads all ids, and returns them as a term stream. blob.Write finds those
// that are repeated.
func (b *rebuilder) idTerms() (posting.Stream, error) {
	b.ids.open(b.scratch, b.limits, b.IDs)
	var floor uint32
	for r := b.records.take(kindIDs, ""); r != nil; r = b.records.take(kindIDs, "") {
		floor = b.records.checkDocs(r.docs, floor, b.Documents)
		if b.records.err != nil {
			break
		}
		if err := b.addIDs(r); err != nil {
			return nil, err
		}
	}
	if b.ids.Len() != b.IDs {
		b.records.failf("the ids end after %d, and the manifest says %d", b.ids.Len(), b.IDs)
	}
	if err := b.records.finish(); err != nil || b.runs == nil {
		return &idStream{idBatch: b.ids.batch}, err
	}
	if err := b.sealIDs(); err != nil {
		return nil, err
	}
	b.ids.batch.free()
	return b.mergeRuns(blob.IDColumn)
}

func (b *rebuilder) addIDs(r *record) error {
	var start uint32
	for i, end := range r.values {
		id := r.texts[start:end]
		if !b.ids.batch.fits(id) {
			if err := b.sealIDs(); err != nil {
				return err
			}
		}
		b.ids.batch.add(r.docs[i], id)
		if err := b.ids.Add(r.docs[i], id); err != nil {
			return err
		}
		start = end
	}
	return nil
}

func (b *rebuilder) sealIDs() error {
	full := b.ids.batch
	b.ids.batch = idBatch{full.text[:0], full.entries[:0]}
	return b.seal(&idStream{idBatch: full}, blob.IDColumn, "too many ids to sort at once")
}

func (l *idList) open(folder scratch.Folder, limits limits, count uint32) {
	l.IDs = packed.NewIDs(folder, limits.idSpoolBytes())
	entries := min(int64(limits.ids), int64(count))
	l.batch.entries = mem.Make[idEntry](int(entries))[:0]
	l.batch.text = mem.Make[byte](int(min(int64(limits.idBytes), entries*blob.MaxIDBytes)))[:0]
}

func (l *idList) close() {
	l.Close()
	l.batch.free()
}

// idBatch is ids in memory of a fixed size.
type idBatch struct {
	text    []byte
	entries []idEntry
}

type idEntry struct{ doc, start, end uint32 }

func (b *idBatch) fits(id []byte) bool {
	return len(b.entries) < cap(b.entries) && len(b.text)+len(id) <= cap(b.text)
}

func (b *idBatch) add(doc uint32, id []byte) {
	start := len(b.text)
	b.text = append(b.text, id...)
	b.entries = append(b.entries, idEntry{doc, uint32(start), uint32(len(b.text))})
}

func (b *idBatch) id(e idEntry) []byte { return b.text[e.start:e.end] }

func (b *idBatch) sort() {
	slices.SortFunc(b.entries, func(x, y idEntry) int {
		return cmp.Or(bytes.Compare(b.id(x), b.id(y)), cmp.Compare(x.doc, y.doc))
	})
}

func (b *idBatch) free() {
	mem.Free(&b.text)
	mem.Free(&b.entries)
}

// idStream is the term stream of a batch. It gives the empty term while the batch
// is in document order, and only then sorts it.
type idStream struct {
	idBatch
	started, sorted bool
	unread          []idEntry
}

func (s *idStream) Next() (term []byte, docFreq uint32) {
	if !s.started {
		s.started = true
		s.unread = s.entries
		return nil, uint32(len(s.unread))
	}
	if !s.sorted {
		s.sort()
		s.sorted = true
		s.unread = s.entries
	}
	for _, e := range s.unread {
		if docFreq > 0 && !bytes.Equal(s.id(e), term) {
			break
		}
		term = s.id(e)
		docFreq++
	}
	return term, docFreq
}

func (s *idStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	for i, e := range s.unread[:n] {
		docs[i] = e.doc
		freqs[i] = 1
		lengths[i] = 1
	}
	s.unread = s.unread[n:]
}

func (*idStream) Err() error { return nil }
