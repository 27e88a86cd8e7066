package sortx

import (
	"cmp"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

// Merger joins term streams into one. No document may be in the same term of two
// streams; their documents may interleave, and it is quickest when they do so in
// long stretches. The zero value is ready for Reset. It is not safe for
// concurrent use.
type Merger struct {
	inputs []input
	heap   headHeap // the inputs that wait at a later term
	active []*input // those at the current term
	lined  bool     // active is in order of next document
	err    error

	// turns has, from nextTurn on, the positions that are owed for the postings so far.
	notesTurns bool
	turns      []turn
	nextTurn   int
}

type input struct {
	posting.Stream
	positions posting.PositionStream // or nil
	lender    lender                 // or nil
	term      []byte
	unread    uint32 // postings of term that are still in the stream
	// buffer is lent by the stream, or else a part of own.
	buffer, own posting.Chunk
	at          int // the buffer's next posting
}

// lender is a stream whose postings lie in memory, and need not be copied to be read.
type lender interface {
	LendPostings(n int) posting.Chunk
}

// bufferPostings is how far an input is read ahead to learn its next document.
const bufferPostings = 256

// Reset returns the merge of streams, valid until the next call. If any of them is
// a posting.PositionStream, so is the merge, and so must be all that have terms.
func (m *Merger) Reset(streams []posting.Stream) posting.Stream {
	if len(streams) == 1 {
		return streams[0]
	}
	m.inputs = slices.Grow(m.inputs[:0], len(streams))[:len(streams)]
	m.heap = m.heap[:0]
	m.active = m.active[:0]
	m.err = nil
	m.notesTurns = false
	hasPositions := false
	for i, stream := range streams {
		in := &m.inputs[i]
		in.Stream = stream
		in.positions = positionsOf(stream)
		in.lender, _ = stream.(lender)
		hasPositions = hasPositions || in.positions != nil
		m.active = append(m.active, in)
	}
	if hasPositions {
		return mergedPositions{(*merged)(m)}
	}
	return (*merged)(m)
}

// merged keeps the methods of the stream off Merger.
type merged Merger

func (m *merged) Next() (term []byte, docFreq uint32) {
	var first head
	for _, in := range m.active {
		if first.input != nil {
			m.heap.push(first)
		}
		first = m.advance(in)
	}
	// Holding the last input back saves a push and a pop, and most terms are
	// in one input only.
	first = m.heap.popOrKeep(first)
	if first.input == nil || m.err != nil {
		m.active, m.heap = m.active[:0], m.heap[:0]
		return nil, 0
	}
	m.active = append(m.active[:0], first.input)
	m.lined = false
	docFreq = first.unread
	for len(m.heap) > 0 && !first.before(m.heap[0]) {
		in := m.heap.popOrKeep(head{}).input
		m.active = append(m.active, in)
		docFreq += in.unread
	}
	return first.term, docFreq
}

// advance moves an input to its next term. The head is empty if there is none.
func (m *merged) advance(in *input) head {
	in.term, in.unread = in.Next()
	if in.unread > 0 {
		return head{sortKey(in.term), in}
	}
	if m.err == nil {
		m.err = in.Err()
	}
	return head{}
}

func (m *merged) Read(dst *posting.Chunk, n int) {
	if !m.lined {
		if len(m.active) == 1 {
			m.active[0].Read(dst, n)
			return
		}
		m.lineUp()
	}
	docs, freqs, lengths := dst.Extend(n)
	for at := 0; at < n; {
		in := m.active[0]
		limit := uint32(math.MaxUint32)
		if rival := m.active[1]; !rival.drained() {
			limit = rival.nextDoc()
		}
		end := in.moveBelow(limit, docs, freqs, lengths, at)
		if m.notesTurns {
			m.noteTurn(in, freqs[at:end])
		}
		at = end
		if in.drained() {
			in.refill()
		}
		m.sinkFirst()
	}
}

// moveBelow moves postings below a document to the given place and on, and returns their
// end there. It moves one at least, so that even a spoiled stream goes on.
func (in *input) moveBelow(limit uint32, docs, freqs, lengths []uint32, at int) (end int) {
	// A short stretch is not worth three calls.
	const shortStretch = 16
	from := in.at
	count := min(len(docs)-at, in.buffer.Len()-from)
	fromDocs := in.buffer.Docs[from:][:count]
	fromFreqs := in.buffer.Freqs[from:][:count]
	fromLengths := in.buffer.Lengths[from:][:count]
	docs, freqs, lengths = docs[at:][:count], freqs[at:][:count], lengths[at:][:count]
	moved := 0
	for moved+shortStretch <= count && fromDocs[moved+shortStretch-1] < limit {
		moved += shortStretch
	}
	if moved > 0 {
		copy(docs, fromDocs[:moved])
		copy(freqs, fromFreqs[:moved])
		copy(lengths, fromLengths[:moved])
	}
	for ; moved < count && (fromDocs[moved] < limit || moved == 0); moved++ {
		docs[moved], freqs[moved], lengths[moved] = fromDocs[moved], fromFreqs[moved], fromLengths[moved]
	}
	in.at += moved
	return at + moved
}

func (m *merged) lineUp() {
	for _, in := range m.active {
		in.refill()
	}
	slices.SortFunc(m.active, func(a, b *input) int { return cmp.Compare(a.nextDoc(), b.nextDoc()) })
	m.lined = true
}

// sinkFirst moves the first active input back to its place. Drained ones go last.
func (m *merged) sinkFirst() {
	in := m.active[0]
	i := 0
	for ; i+1 < len(m.active) && !m.active[i+1].drained(); i++ {
		if !in.drained() && in.nextDoc() < m.active[i+1].nextDoc() {
			break
		}
		m.active[i] = m.active[i+1]
	}
	m.active[i] = in
}

func (m *merged) Err() error {
	for i := 0; i < len(m.inputs) && m.err == nil; i++ {
		m.err = m.inputs[i].Err()
	}
	return m.err
}

func (in *input) drained() bool   { return in.at == in.buffer.Len() }
func (in *input) nextDoc() uint32 { return in.buffer.Docs[in.at] }

func (in *input) refill() {
	in.at = 0
	if in.lender != nil {
		in.buffer = in.lender.LendPostings(int(in.unread))
		in.unread = 0
		return
	}
	if in.own.Docs == nil {
		in.own = posting.NewChunk(bufferPostings)
	}
	in.buffer = in.own
	if n := min(in.unread, bufferPostings); n > 0 {
		in.unread -= n
		in.Read(&in.buffer, int(n))
	}
}
