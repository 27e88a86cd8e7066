package export

import (
	"bytes"
	"fmt"

	"github.com/ftsblob/ftsblob/posting"
)

// columnStream is the term stream of a column's records, but without the lengths
// of postings. It checks order, ranges and counts.
type columnStream struct {
	records   *shardReader
	column    Column
	documents uint32
	commonest uint32 // the highest document frequency that pruning leaves
	found     Totals
	started   bool

	// Of the current term.
	term         []byte
	docFreq      uint32
	missing      uint32 // postings that later records must bring
	floor        uint32
	docs, values []uint32 // what is left of the current record
}

func newColumnStream(records *shardReader, m *Manifest, column int) *columnStream {
	s := &columnStream{records: records, column: m.Columns[column], documents: m.Documents, commonest: m.Documents}
	if share := m.Pruning.MaxDocShare; share > 0 {
		s.commonest = uint32(share * float64(m.Documents))
	}
	return s
}

func (s *columnStream) Next() (term []byte, docFreq uint32) {
	if !s.started {
		s.started = true
		return s.startTerm(nil, s.column.NonEmpty)
	}
	next := s.records.peek()
	switch {
	case next != nil && next.is(kindPositions, s.column.Name):
		s.records.failf("column %q has a record of positions, and the manifest says that it keeps none", s.column.Name)
	case next == nil || !next.is(kindPostings, s.column.Name):
		s.checkTotals()
	case s.column.NonEmpty == 0:
		s.records.failf("column %q has postings, and the manifest says that it has no documents", s.column.Name)
	case bytes.Equal(next.term, s.term):
		s.failTooMany()
	case bytes.Compare(next.term, s.term) < 0:
		s.records.failf("the term %.100q follows %.100q, but they must be in byte order", next.term, s.term)
	case next.docFreq > s.commonest:
		s.records.failf("the term %.100q has a df of %d, and the most there can be is %d", next.term, next.docFreq, s.commonest)
	default:
		s.found.Terms++
		s.found.Postings += int64(next.docFreq)
		return s.startTerm(next.term, next.docFreq)
	}
	return nil, 0
}

func (s *columnStream) startTerm(term []byte, docFreq uint32) ([]byte, uint32) {
	s.term = append(s.term[:0], term...)
	s.docFreq = docFreq
	s.missing = docFreq
	s.floor = 0
	return s.term, docFreq
}

func (s *columnStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, _ := dst.Extend(n)
	for len(docs) > 0 && (len(s.docs) > 0 || s.takeRecord()) {
		count := copy(docs, s.docs)
		copy(freqs, s.values)
		docs = docs[count:]
		freqs = freqs[count:]
		s.docs = s.docs[count:]
		s.values = s.values[count:]
	}
}

// takeRecord loads the next record of the current term.
func (s *columnStream) takeRecord() bool {
	kind := kindPostings
	if len(s.term) == 0 {
		kind = kindLengths
	}
	r := s.records.take(kind, s.column.Name)
	switch {
	case r == nil || !bytes.Equal(r.term, s.term):
		s.records.failf("%s ends after %d of its %d documents", s.listName(), s.docFreq-s.missing, s.docFreq)
	case int64(len(r.docs)) > int64(s.missing):
		s.failTooMany()
	case kind == kindPostings && r.docFreq != s.docFreq:
		s.records.failf("%s has a df of both %d and %d", s.listName(), s.docFreq, r.docFreq)
	default:
		s.floor = s.records.checkDocs(r.docs, s.floor, s.documents)
	}
	if s.Err() != nil {
		return false
	}
	s.docs = r.docs
	s.values = r.values
	s.missing -= uint32(len(r.docs))
	if kind == kindLengths {
		for _, length := range r.values {
			s.found.NonEmpty++
			s.found.Tokens += int64(length)
		}
	}
	return true
}

func (s *columnStream) failTooMany() {
	s.records.failf("%s has more than its %d documents", s.listName(), s.docFreq)
}

func (s *columnStream) listName() string {
	if len(s.term) == 0 {
		return fmt.Sprintf("the list of lengths of column %q", s.column.Name)
	}
	return fmt.Sprintf("the list of the term %.100q", s.term)
}

func (s *columnStream) checkTotals() {
	if s.found != s.column.Totals {
		s.records.failf("column %q ends with %+v, and the manifest says %+v", s.column.Name, s.found, s.column.Totals)
	}
}

func (s *columnStream) Err() error { return s.records.err }
