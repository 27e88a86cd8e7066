package fts

import (
	"fmt"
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

// weightedContent is the cell of some values of a batch that has weights. It takes a copy
// of the array, which keeps any other batch off the heap.
func (a valueArray[O]) weightedContent(start, end int) (cell content, textBytes int64) {
	parts := func(yield func(Token) bool) {
		for i := start; i < end; i++ {
			if !yield(weightedPart(a.at(i), a.Weights[i])) {
				return
			}
		}
	}
	if len(a.Validity) > 0 || start == end {
		return newContent(weightedTerms, parts)
	}
	textBytes = int64(a.offsets[end] - a.offsets[start])
	size := min(textBytes+partHeadBytes*int64(end-start), MaxCellBytes)
	inPlace := func(w *weigher) { a.weighInPlace(w, start, end) }
	return content{form: weightedTerms, parts: parts, weighInPlace: inPlace, size: int(size)}, textBytes
}

// weighInPlace counts values where they lie. It copies only those that are unusual.
func (a *valueArray[O]) weighInPlace(w *weigher, start, end int) {
	for start < end {
		spans, sum := a.usualSpans(w.spans[:0], start, end)
		if len(spans) == 0 {
			w.add(a.at(start), a.Weights[start])
			start++
			continue
		}
		w.terms.Flush()
		w.lane.scan.tokens += sum
		w.count(a.Data[a.offsets[start]:], spans, a.Weights[start:])
		start += len(spans)
	}
}

// usualSpans appends the values from start on that keep the limits of a batch of tokens
// and have a weight, and returns the sum of their weights.
func (a *valueArray[O]) usualSpans(spans []token.Span, start, end int) (_ []token.Span, sum int64) {
	base := a.offsets[start]
	room := O(min(len(a.Data)-int(base)-token.Padding, token.BatchBytes))
	weights := a.Weights[start:min(end, start+token.BatchTokens)]
	ends := a.offsets[start+1:][:len(weights)]
	var from O
	for i, weight := range weights {
		to := ends[i] - base
		if weight == 0 || to == from || to-from > token.MaxBytes || to > room {
			break
		}
		spans = append(spans, token.Span{Start: uint16(from), End: uint16(to)})
		sum += int64(weight)
		from = to
	}
	return spans, sum
}

// weightOf returns the sum of the weights of some values.
func (a *valueArray[O]) weightOf(start, end int) (sum uint64) {
	for i, weight := range a.Weights[start:end] {
		if a.valid(start + i) {
			sum += uint64(weight)
		}
	}
	return sum
}

// weigher counts a cell of weighted terms. The vocabulary counts each term once, as any
// token, and the rest of its weight is added afterwards.
type weigher struct {
	lane    *lane
	terms   token.Batcher
	weights []uint32                      // of the terms that wait
	counted int64                         // the terms of the cell before those
	spans   [token.BatchTokens]token.Span // of terms that are counted in place
}

func newWeigher(l *lane) *weigher {
	w := &weigher{lane: l}
	w.terms.Consume = func(text []byte, spans []token.Span) {
		w.count(text, spans, w.weights)
		w.weights = w.weights[:0]
	}
	return w
}

func (l *lane) addWeighted() {
	if l.weigher == nil {
		l.weigher = newWeigher(l)
	}
	w := l.weigher
	w.counted = 0
	w.terms.Cut = 0
	if l.content.weighInPlace != nil && l.options.Pruning.MaxTokens == 0 {
		l.content.weighInPlace(w)
	} else {
		for part := range l.content.eachPart {
			w.add(part.Text, part.Position)
		}
	}
	w.terms.Flush()
	l.sink.Cut = w.terms.Cut
}

// add has a copy of a term wait to be counted.
func (w *weigher) add(text []byte, weight uint32) {
	if len(text) == 0 {
		return
	}
	s := &w.lane.scan
	kept := min(int64(weight), s.maxTokens-s.tokens)
	s.tokens += kept
	s.capped += int64(weight) - kept
	if kept > 0 {
		w.terms.Add(text) // which may first count those that wait
		w.weights = append(w.weights, uint32(kept))
	}
}

func (w *weigher) count(text []byte, spans []token.Span, weights []uint32) {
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
