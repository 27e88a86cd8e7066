package sortx

import (
	"errors"

	"github.com/ftsblob/ftsblob/posting"
)

// turn is a stretch of positions that comes from one input. A reader may take many
// postings before their positions, so the merger notes whose come next.
type turn struct {
	from      *input
	positions int64
}

var errNoPositions = errors.New("sortx: a stream without positions was merged with one that has them")

// mergedPositions is a merge of streams that have positions.
type mergedPositions struct{ *merged }

// noteTurn follows each stretch of postings of a term that is in several inputs.
func (m *merged) noteTurn(from *input, freqs []uint32) {
	var positions int64
	for _, freq := range freqs {
		positions += int64(freq)
	}
	if m.nextTurn == len(m.turns) {
		m.turns, m.nextTurn = m.turns[:0], 0
	}
	if last := len(m.turns) - 1; last >= 0 && m.turns[last].from == from {
		m.turns[last].positions += positions
		return
	}
	m.turns = append(m.turns, turn{from, positions})
}

func (m mergedPositions) Next() (term []byte, docFreq uint32) {
	term, docFreq = m.merged.Next()
	m.turns, m.nextTurn = m.turns[:0], 0
	m.notesTurns = len(term) > 0
	for _, in := range m.active {
		if in.positions == nil && len(term) > 0 {
			m.err = errNoPositions
			return nil, 0
		}
	}
	return term, docFreq
}

func (m mergedPositions) ReadPositions(dst []uint32) {
	if len(m.active) == 1 {
		m.active[0].positions.ReadPositions(dst)
		return
	}
	for len(dst) > 0 && m.nextTurn < len(m.turns) {
		t := &m.turns[m.nextTurn]
		n := min(int64(len(dst)), t.positions)
		t.from.positions.ReadPositions(dst[:n])
		dst = dst[n:]
		t.positions -= n
		if t.positions == 0 {
			m.nextTurn++
		}
	}
}

// positionsOf returns nil for a stream that has none.
func positionsOf(stream posting.Stream) posting.PositionStream {
	positions, _ := stream.(posting.PositionStream)
	return positions
}
