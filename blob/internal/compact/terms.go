package compact

import (
	"bytes"
	"math"

	"github.com/ftsblob/ftsblob/blob/internal/dense"
	"github.com/ftsblob/ftsblob/blob/internal/format"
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
//
// In a column that keeps positions, a block's second number is the offset of its first
// term's positions, and each term ends with one more: the bytes of its chunks or, if
// it occurs only once, its position.
//
// After its offsets, a block may instead be dense, as package dense draws it.

func zigzag(n int64) uint64   { return uint64(n<<1 ^ n>>63) }
func unzigzag(n uint64) int64 { return int64(n>>1) ^ -int64(n&1) }

// termReader is the format.Terms of a dictionary.
type termReader struct {
	blockReader
	documents    uint32
	postingBytes int64
	term         format.Term
	listEnd      int64
	started      bool

	hasPositions  bool
	positionBytes int64
	// The terms so far have the positions between these.
	positionsStart, positionsEnd int64

	mayBeDense bool
	dense      dense.Block
	lastTerm   []byte // of the block before a dense one
}

func (r *termReader) atBlockEnd() bool { return r.dense.Left() == 0 && r.blockReader.atBlockEnd() }

// seek starts over at the block at offset.
func (r *termReader) seek(offset int64) {
	r.following = offset
	r.entries = fields{}
	r.dense.Stop()
	r.started = false
	r.term.Text = r.term.Text[:0]
}

func (r *termReader) Next() (*format.Term, error) {
	if r.dense.Left() > 0 {
		return r.nextDense()
	}
	t := &r.term
	f := &r.entries
	prev := t.Text
	if r.atBlockEnd() {
		if ok, err := r.enterBlock(); !ok {
			return nil, err
		}
		if dense.Starts(f.rest) {
			r.lastTerm = append(r.lastTerm[:0], t.Text...)
			if !r.openDense() || !r.dense.Start() {
				return nil, r.malformed()
			}
			return r.nextDense()
		}
		prev = nil
	}

	shared, suffix := f.frontCoded(prev, format.MaxTermBytes)
	if !f.bad && !sortsAfter(suffix, t.Text[shared:]) {
		return nil, r.Corrupt(r.offset, "terms out of order")
	}
	t.Text = append(t.Text[:shared], suffix...)
	r.readEntry()
	if f.bad {
		return nil, r.malformed()
	}
	return t, nil
}

// openDense leaves only the block's counts in entries.
func (r *termReader) openDense() (ok bool) {
	r.entries.rest, ok = r.dense.Open(r.entries.rest, format.MaxTermBytes, r.hasPositions)
	return ok && r.mayBeDense
}

func (r *termReader) nextDense() (*format.Term, error) {
	i := dense.Entries - r.dense.Left()
	text, firstDoc, ascends := r.dense.Next()
	r.readDenseEntry(i, firstDoc)
	if r.entries.bad || r.dense.Left() == 0 && !r.entries.done() {
		return nil, r.malformed()
	}
	if i == 0 {
		ascends = sortsAfter(text, r.lastTerm)
	}
	if !ascends {
		return nil, r.Corrupt(r.offset, "terms out of order")
	}
	r.term.Text = text
	return &r.term, nil
}

// readDenseEntry takes the numbers of an entry, whose counts must come next if it has any.
func (r *termReader) readDenseEntry(i int, firstDoc uint64) {
	t := &r.term
	t.DocFreq = 1
	t.Ref = format.TermRef{FirstDoc: uint32(firstDoc), FirstFreq: 1, Offset: r.listEnd}
	var position uint64
	if r.dense.IsCounted(i) {
		r.readCounts()
		if r.hasPositions {
			r.readPositions()
		}
	} else if r.hasPositions {
		position = r.dense.Position(i)
		t.Ref.LonePosition = uint32(position)
	}
	if t.DocFreq == 0 || firstDoc+uint64(t.DocFreq) > uint64(r.documents) || position > math.MaxUint32 {
		r.entries.fail()
	}
}

// readEntry takes the numbers that follow a term's text.
func (r *termReader) readEntry() {
	t := &r.term
	step := r.entries.uvarint()
	firstDoc := int64(t.Ref.FirstDoc) + unzigzag(step>>1)
	t.DocFreq = 1
	t.Ref = format.TermRef{FirstDoc: uint32(firstDoc), FirstFreq: 1, Offset: r.listEnd}
	if isPlain := step&1 == 1; !isPlain {
		r.readCounts()
	}
	if r.hasPositions {
		r.readPositions()
	}
	if firstDoc < 0 || t.DocFreq == 0 || firstDoc+int64(t.DocFreq) > int64(r.documents) {
		r.entries.fail()
	}
}

// enterBlock moves to the next block's first term, and reports whether there is one.
func (r *termReader) enterBlock() (bool, error) {
	if ok, err := r.advance(); !ok {
		return false, err
	}
	start := r.entries.upTo(r.postingBytes)
	var positionsStart int64
	if r.hasPositions {
		positionsStart = r.entries.upTo(r.positionBytes)
	}
	if r.started && (start != r.listEnd || positionsStart != r.positionsEnd) {
		return false, r.Corrupt(r.offset, "the block's lists do not follow those before")
	}
	r.listEnd = start
	r.positionsEnd = positionsStart
	if !r.started {
		r.positionsStart = positionsStart
	}
	r.term.Ref.FirstDoc = 0
	r.started = true
	return true, nil
}

func (r *termReader) readCounts() {
	t := &r.term
	count := r.entries.upTo(math.MaxUint32<<1 | 1)
	if isLone := count&1 == 1; isLone {
		t.Ref.FirstFreq = uint32(count >> 1)
		return
	}
	t.DocFreq = uint32(count >> 1)
	t.Ref.BlockBytes = r.readListPart()
	if t.DocFreq >= posting.BlockSize {
		t.Ref.SkipBytes = r.readListPart()
		t.Ref.GroupBytes = r.readListPart()
	}
}

func (r *termReader) readPositions() {
	t := &r.term
	if hasLonePosition(t.DocFreq, &t.Ref) {
		t.Ref.LonePosition = r.entries.uint32()
		return
	}
	t.Ref.Positions = r.entries.spanFrom(r.positionsEnd, r.positionBytes)
	r.positionsEnd = t.Ref.Positions.End + offsetTableBytes(t.DocFreq, t.Ref.Positions.Size())
	if r.positionsEnd > r.positionBytes {
		r.entries.fail()
	}
}

func (r *termReader) readListPart() (size int64) {
	size = r.entries.upTo(r.postingBytes - r.listEnd)
	r.listEnd += size
	return size
}

// sortsAfter compares what follows a shared prefix, so the first byte mostly tells.
func sortsAfter(a, b []byte) bool {
	if len(a) > 0 && (len(b) == 0 || a[0] > b[0]) {
		return true
	}
	return bytes.Compare(a, b) > 0
}
