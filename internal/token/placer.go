package token

import (
	"errors"
	"fmt"
	"math"
)

const (
	// MaxPosition is the last place in a cell.
	MaxPosition = math.MaxUint32
	// ValueGap is how many places stay empty between two values of a cell.
	ValueGap = 256
)

// ErrPosition is fts.ErrPosition.
var ErrPosition = errors.New("invalid position")

// Placer is a Batcher that also gives each token of a cell its position.
type Placer struct {
	Batcher
	// Err is the first position that went wrong. Later ones mean nothing.
	Err error

	next       int64 // the place of the next token
	valueStart int64
	// The batch has these places, unless it is in a row from firstPlace on.
	places     [BatchTokens]uint32
	inRow      bool
	firstPlace uint32
}

// StartCell counts from zero again.
func (p *Placer) StartCell() {
	p.Err = nil
	p.next = 0
	p.valueStart = 0
}

// StartValue leaves a gap after the value before, if that took any place.
func (p *Placer) StartValue() {
	if p.next > p.valueStart {
		p.next += ValueGap
		p.valueStart = p.next
	}
}

// NextPlace returns the position that the next token will take.
func (p *Placer) NextPlace() uint32 { return uint32(p.next) }

// Row returns the first position of the batch that is being consumed, if each of the
// others is known to be one further.
func (p *Placer) Row() (first uint32, inRow bool) { return p.firstPlace, p.inRow }

// Places returns the positions of the n tokens of the batch that is being consumed.
func (p *Placer) Places(n int) []uint32 {
	if p.inRow {
		for i := range n {
			p.places[i] = p.firstPlace + uint32(i)
		}
	}
	return p.places[:n]
}

// Add puts a token at the next place. An empty token is ignored, and takes none.
func (p *Placer) Add(token []byte) {
	if len(token) > 0 {
		p.AddAt(token, p.take(1))
	}
}

// AddSynonym puts a token at the last place that was taken or skipped. If the value
// has none yet, it is Add.
func (p *Placer) AddSynonym(token []byte) {
	if p.next == p.valueStart {
		p.Add(token)
		return
	}
	p.next--
	p.AddAt(token, p.take(1))
}

// Skip leaves places empty.
func (p *Placer) Skip(places int) {
	if places < 0 {
		p.fail(fmt.Errorf("%w: a skip of %d places goes backwards", ErrPosition, places))
		return
	}
	// Anywhere past the last place is as wrong as anywhere else.
	const tooFar = MaxPosition + 2
	p.next = min(p.next+min(int64(places), tooFar), tooFar)
}

// AddAt puts a token at a place of the caller's choosing.
func (p *Placer) AddAt(token []byte, position uint32) {
	if len(token) > 0 {
		p.Batcher.Add(token)
		p.places[p.tokens-1] = position
	}
}

// AddBatch puts tokens that keep the limits of a batch at the next places.
func (p *Placer) AddBatch(text []byte, spans []Span) {
	p.Flush()
	p.firstPlace = p.take(len(spans))
	p.inRow = true
	p.Batcher.AddBatch(text, spans)
	p.inRow = false
}

// take returns the first of the next n places.
func (p *Placer) take(n int) uint32 {
	first := p.next
	p.next += int64(n)
	if p.next > MaxPosition+1 {
		p.fail(errOverflow)
	}
	return uint32(first)
}

var errOverflow = fmt.Errorf("%w: a token is past the last place of a cell, %d", ErrPosition, uint32(MaxPosition))

func (p *Placer) fail(err error) {
	if p.Err == nil {
		p.Err = err
	}
}
