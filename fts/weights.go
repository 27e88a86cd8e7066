package fts

import (
	"fmt"
	"iter"
	"math"
	"runtime"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/token"
)

// WeightedTerm is a term, and the frequency that it is to have in a cell.
type WeightedTerm struct {
	Text   []byte
	Weight uint32
}

// AddWeights is AddDoc for terms that come ready, such as those of a learned sparse
// model. No analyzer runs. The cell is as if each term were repeated as often as its
// weight, also for pruning, but takes no longer for that. So a weight of 0 and an empty
// term are left out, a long term is cut, and the weights of equal terms add up. A term
// with white space stays whole.
//
// The column must have the analyzer analysis.Whitespace, for its queries, and neither
// positions nor stored text; otherwise the error is a blob.ErrSchema. Weights that add up
// to more than 2^32 - 1 are a blob.ErrLimit.
func (b *Builder) AddWeights(id ColumnID, doc uint32, terms []WeightedTerm) error {
	defer runtime.KeepAlive(b)
	c, err := b.admit(id, doc, 1)
	if err != nil {
		return err
	}
	var sum uint64
	for _, t := range terms {
		sum += uint64(t.Weight)
	}
	if err := c.checkWeights(doc, sum); err != nil {
		return err
	}
	return b.addParts(c, doc, weightedTerms, func(yield func(Token) bool) {
		for _, t := range terms {
			if !yield(weightedPart(t.Text, t.Weight)) {
				return
			}
		}
	})
}

// weightedPart is a term as a part of a cell's content.
func weightedPart(text []byte, weight uint32) Token { return Token{Text: text, Position: weight} }

// checkWeights reports why the column cannot take a cell whose weights have this sum.
func (c *column) checkWeights(doc uint32, sum uint64) error {
	switch {
	case c.analyzer != analysis.Whitespace():
		return fmt.Errorf("%w: %v has the analyzer %s, and weights need analysis.Whitespace", blob.ErrSchema, c, c.info.Analyzer)
	case c.info.Positions || c.info.Stored:
		return fmt.Errorf("%w: %v keeps positions or text, and weights have neither", blob.ErrSchema, c)
	case sum > math.MaxUint32:
		return fmt.Errorf("%w: the weights of document %d in %v add up to %d, and the limit is %d", blob.ErrLimit, doc, c, sum, uint32(math.MaxUint32))
	}
	return nil
}

// weighted is between for a batch with weights.
func (a valueArray[O]) weighted(start, end int) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for i := start; i < end; i++ {
			if !yield(weightedPart(a.at(i), a.Weights[i])) {
				return
			}
		}
	}
}

// weightedContent is for a cell that is not copied, so its size may count null terms too.
func (a *valueArray[O]) weightedContent(start, end int) content {
	if start == end {
		return content{}
	}
	size := int64(a.offsets[end]-a.offsets[start]) + partHeadBytes*int64(end-start)
	return content{form: weightedTerms, parts: a.weighted(start, end), size: int(min(size, MaxCellBytes))}
}

// weightOf returns the sum of the weights of some values.
func (a *valueArray[O]) weightOf(start, end int) (sum uint64) {
	for i := start; i < end; i++ {
		if a.valid(i) {
			sum += uint64(a.Weights[i])
		}
	}
	return sum
}

// weigher counts a cell of weighted terms. The vocabulary counts each term once, as any
// token, and the rest of its weight is added afterwards.
type weigher struct {
	lane    *lane
	terms   token.Batcher
	weights []uint32 // of the terms that wait
	counted int64    // the terms of the cell before those
}

func (l *lane) addWeighted() {
	if l.weigher == nil {
		l.weigher = &weigher{lane: l}
		l.weigher.terms.Consume = l.weigher.count
	}
	l.weigher.addCell()
}

func (w *weigher) addCell() {
	s := &w.lane.scan
	w.counted = 0
	w.terms.Cut = 0
	for part := range w.lane.content.eachPart {
		if len(part.Text) == 0 {
			continue
		}
		given := int64(part.Position)
		kept := min(given, s.maxTokens-s.tokens)
		s.tokens += kept
		s.capped += given - kept
		if kept > 0 {
			w.terms.Add(part.Text) // which may first count those that wait
			w.weights = append(w.weights, uint32(kept))
		}
	}
	w.terms.Flush()
	w.lane.sink.Cut = w.terms.Cut
}

func (w *weigher) count(text []byte, spans []token.Span) {
	weights := w.weights
	w.weights = weights[:0]
	l := w.lane
	keys := l.countEachOnce(text, spans, w.counted)
	w.counted += int64(len(spans))
	terms := l.vocabulary.terms
	for i := range keys {
		rest := weights[i] - 1
		if k := &keys[i]; k.guess != 0 {
			terms[k.guess].freq += rest
		} else if l.scan.filter.class.has(k.hash) {
			l.scan.filter.capped += int64(rest)
		}
	}
}
