package blob

import (
	"bytes"
	"math"

	"github.com/ftsblob/ftsblob/posting"
)

// The dictionary is a table. A block starts with the offset of its first term's
// list in the postings, and the lists follow each other. Then each term has:
//
//	the term, front-coded
//	its first document less that of the term before, zigzagged, <<1 | plain
//	unless plain, which is one posting with a frequency of 1:
//	    with one posting:  frequency<<1 | 1
//	    with more:         postings<<1, the bytes of the list's blocks,
//	                       and, from 128 postings on, those of its skips and groups

type termWriter struct {
	table   *tableWriter
	prev    []byte
	prevDoc uint32
}

func (w *termWriter) add(term []byte, docFreq uint32, ref *termRef) {
	if w.table.nextEntry() {
		// The shortest key that is above all terms of the block before.
		w.table.startBlock(term[:sharedPrefix(w.prev, term)+1])
		w.table.block = appendNumber(w.table.block, ref.offset)
		w.prev, w.prevDoc = w.prev[:0], 0
	}
	entry := appendFrontCoded(w.table.block, w.prev, term)
	step := zigzag(int64(ref.firstDoc)-int64(w.prevDoc)) << 1
	switch {
	case docFreq == 1 && ref.firstFreq == 1:
		entry = appendNumber(entry, step|1)
	case docFreq == 1:
		entry = appendNumber(appendNumber(entry, step), uint64(ref.firstFreq)<<1|1)
	default:
		entry = appendNumber(appendNumber(appendNumber(entry, step), uint64(docFreq)<<1), ref.blockBytes)
		if docFreq >= posting.BlockSize {
			entry = appendNumber(appendNumber(entry, ref.skipBytes), ref.groupBytes)
		}
	}
	w.table.block = entry
	w.prev, w.prevDoc = append(w.prev[:0], term...), ref.firstDoc
}

func (w *termWriter) finish(out *output) (tableSpans, error) {
	w.prev = w.prev[:0]
	return w.table.finish(out)
}

func zigzag(n int64) uint64   { return uint64(n<<1 ^ n>>63) }
func unzigzag(n uint64) int64 { return int64(n>>1) ^ -int64(n&1) }

// compactTerms iterates over a dictionary.
type compactTerms struct {
	blockReader
	documents    uint32
	postingBytes int64
	term         Term
	listEnd      int64
	started      bool
}

// seek starts over at the block at offset.
func (it *compactTerms) seek(offset int64) {
	it.following, it.entries, it.started, it.term.Text = offset, fields{}, false, it.term.Text[:0]
}

func (it *compactTerms) next() (*Term, error) {
	t, f := &it.term, &it.entries
	prev := t.Text
	if len(f.rest) == 0 {
		if ok, err := it.advance(); !ok {
			return nil, err
		}
		start := f.upTo(it.postingBytes)
		if it.started && start != it.listEnd {
			return nil, it.corrupt(it.offset, "the block's lists do not follow those before")
		}
		prev, it.listEnd, t.ref.firstDoc, it.started = nil, start, 0, true
	}

	shared, suffix := f.frontCoded(prev, maxTermBytes)
	if !f.bad && !sortsAfter(suffix, t.Text[shared:]) {
		return nil, it.corrupt(it.offset, "terms out of order")
	}
	t.Text = append(t.Text[:shared], suffix...)

	step := f.uvarint()
	firstDoc := int64(t.ref.firstDoc) + unzigzag(step>>1)
	t.DocFreq, t.ref = 1, termRef{firstDoc: uint32(firstDoc), firstFreq: 1, offset: it.listEnd}
	if step&1 == 0 {
		it.readCounts()
	}
	if f.bad || firstDoc < 0 || t.DocFreq == 0 || firstDoc+int64(t.DocFreq) > int64(it.documents) {
		return nil, it.malformed()
	}
	return t, nil
}

func (it *compactTerms) readCounts() {
	t, f := &it.term, &it.entries
	count := f.upTo(math.MaxUint32<<1 | 1)
	if count&1 == 1 {
		t.ref.firstFreq = uint32(count >> 1)
		return
	}
	t.DocFreq = uint32(count >> 1)
	part := func() int64 {
		size := f.upTo(it.postingBytes - it.listEnd)
		it.listEnd += size
		return size
	}
	t.ref.blockBytes = part()
	if t.DocFreq >= posting.BlockSize {
		t.ref.skipBytes, t.ref.groupBytes = part(), part()
	}
}

// sortsAfter compares what follows a shared prefix, so the first byte mostly tells.
func sortsAfter(a, b []byte) bool {
	if len(a) > 0 && (len(b) == 0 || a[0] > b[0]) {
		return true
	}
	return bytes.Compare(a, b) > 0
}
