package fts

import (
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// ValueGap is how many places stay empty between two values of a cell, so that no
// phrase runs from one into the next. It is 256.
const ValueGap = token.ValueGap

// ErrPosition is a position that goes backwards, or past 2^32 - 1. From AddTokens it
// refuses the call, and the builder can go on. Where analyzing a cell comes to such a
// position, the build fails.
var ErrPosition = token.ErrPosition

// Token is a term at a place in a cell.
type Token struct {
	Text     []byte
	Position uint32
}

// AddTokens is AddDoc for an engine that has analyzed the text itself. The column's
// analyzer does not run; the blob only records it, for queries. Positions may skip
// and repeat, but not go backwards, and are kept if the column keeps any. As with any
// analyzer, an empty token is ignored, and a long one is cut. A stored column refuses
// tokens with a blob.ErrSchema, since they do not tell its text.
func (b *Builder) AddTokens(id ColumnID, doc uint32, tokens []Token) error {
	c, err := b.admit(id, doc, 1)
	if err != nil {
		return err
	}
	for i := 1; i < len(tokens); i++ {
		if this, before := tokens[i].Position, tokens[i-1].Position; this < before {
			return fmt.Errorf("%w: token %d of document %d in %v goes back from position %d to %d", ErrPosition, i, doc, c, before, this)
		}
	}
	return b.addParts(c, doc, readyTokens, slices.Values(tokens))
}

// logPositions notes the tokens of a batch that was just counted.
func (l *lane) logPositions(keys []key) error {
	terms, err := l.positions.Room(len(keys))
	if err != nil {
		return err
	}
	terms = terms[:len(keys)]
	for i := range keys {
		terms[i] = keys[i].guess
	}
	if first, inRow := l.sink.Row(); inRow && l.scan.filter.passesAll() {
		l.positions.KeepRow(terms, first)
	} else {
		l.positions.Keep(terms, l.sink.Places(len(terms)))
	}
	return nil
}

// laneTerms shows a lane's vocabulary to its log of positions.
type laneTerms struct{ *lane }

// TermCount counts the room for terms, so that the log's table grows only with it.
func (t laneTerms) TermCount() int { return cap(t.vocabulary.terms) }

func (t laneTerms) Freqs(dst, terms []uint32) {
	all := t.vocabulary.terms
	for i, term := range terms {
		dst[i] = all[term].freq
	}
}

func (t laneTerms) Rank(dst, terms []uint32) error {
	order := slices.DeleteFunc(t.streamOrder(), func(number int) bool { return !t.keepsPositions(number) })
	if len(order) == 1 { // which spares two looks at each term
		copy(dst, terms)
		return sortx.LexOrder(t.ctx, dst, t.vocabulary.text)
	}
	_, err := t.rank(dst, slices.Values(terms), order)
	return err
}

// sortPositions readies the positions for reading, once the terms are ranked.
func (l *lane) sortPositions(order []int) error {
	if err := l.positions.Finish(); err != nil {
		return err
	}
	var terms [][]uint32
	for _, number := range order {
		if l.keepsPositions(number) {
			terms = append(terms, l.sorted.byColumn[number+1])
		}
	}
	l.sorted.positions = l.positions.NewReader(terms)
	return nil
}

// withPositions adds the lane's positions to a source of its postings.
func (l *lane) withPositions(postings run.Source) run.Source {
	if l.sorted.positions == nil {
		return postings
	}
	return func(number int) posting.Stream {
		if l.keepsPositions(number) {
			return run.WithPositions(postings(number), l.sorted.positions)
		}
		return postings(number)
	}
}

func (l *lane) keepsPositions(number int) bool {
	i := number + 1
	return i < len(l.columns) && l.columns[i].column != nil && l.columns[i].info.Positions
}
