package fts

import (
	"fmt"
	"math"
	"runtime/debug"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/sortx"
)

// scan is the state of one pass over a cell's text.
type scan struct {
	column                 int
	class                  hashClass
	maxTokens              int64
	maxTerms               int
	tokens                 int64 // that passed maxTokens
	capped, cappedDistinct int64
	stopped                bool
}

// add turns the text of one cell into triples.
func (l *lane) add(registered *column, doc uint32, text []byte) error {
	c := l.column(registered)
	if added, err := l.addClass(c, doc, text, hashClass{}); added || err != nil {
		return err
	}
	// The cell has too many terms for an empty lane. Memory in proportion to its
	// size keeps the passes over it few, however large it is.
	l.extraBytes = len(text)
	defer func() { l.extraBytes = 0 }()
	if err := l.addInParts(c, doc, text, hashClass{}); err != nil {
		return err
	}
	return l.seal("one document filled the memory budget")
}

// addInParts adds the terms of a cell that are in class, half by half if need be.
func (l *lane) addInParts(c *laneColumn, doc uint32, text []byte, class hashClass) error {
	if added, err := l.addClass(c, doc, text, class); added || err != nil {
		return err
	}
	if most := l.options.Pruning.MaxDistinctTokens; most > 0 { // which come first cannot be told part by part
		return fmt.Errorf("%w: the first %d distinct tokens of document %d in %v do not fit the memory budget; raise it, or lower that cap",
			blob.ErrLimit, most, doc, c)
	}
	for _, half := range class.split() {
		if err := l.addInParts(c, doc, text, half); err != nil {
			return err
		}
	}
	return nil
}

// addClass adds the terms of a cell that are in class. When they do not fit, it
// makes room and starts over, until the lane is empty.
func (l *lane) addClass(c *laneColumn, doc uint32, text []byte, class hashClass) (added bool, err error) {
	for {
		fits := l.scanText(c, text, class)
		if l.scan.tokens > math.MaxUint32 {
			return false, fmt.Errorf("%w: document %d has more than %d tokens in %v", blob.ErrLimit, doc, uint32(math.MaxUint32), c)
		}
		if fits && l.reserveCell(c) {
			return true, l.keepCell(c, doc)
		}
		l.vocabulary.forgetCell()
		if err := l.failure(); err != nil || len(l.cells) == 0 {
			l.freeHoldings()
			return false, err
		}
		if err := l.makeRoom(); err != nil {
			return false, err
		}
	}
}

// scanText counts the tokens of a cell, and reports whether there was room.
func (l *lane) scanText(c *laneColumn, text []byte, class hashClass) bool {
	l.scan = scan{column: c.number + 1, class: class, maxTokens: math.MaxInt64, maxTerms: -1}
	if p := l.options.Pruning; p.MaxTokens > 0 {
		l.scan.maxTokens = int64(p.MaxTokens)
	}
	if p := l.options.Pruning; p.MaxDistinctTokens > 0 {
		l.scan.maxTerms = int(min(p.MaxDistinctTokens, math.MaxInt32))
	}
	l.sink.Cut, l.sink.Dropped = 0, 0
	before := max(len(l.vocabulary.terms), 1)
	l.tokenize(c, text)
	c.held.terms += uint32(max(len(l.vocabulary.terms), 1) - before)
	return !l.scan.stopped
}

// tokenize turns a panic into the build's error. On a lane's own goroutine the
// caller could not recover it.
func (l *lane) tokenize(c *laneColumn, text []byte) {
	defer func() {
		if cause := recover(); cause != nil {
			l.fail(fmt.Errorf("panic while analyzing %v: %v\n%s", c, cause, debug.Stack()))
			l.scan.stopped = true
			l.dropTokenizers()
		}
	}()
	if c.tokenizer == nil {
		c.tokenizer = l.tokenizer(c.analyzer)
	}
	c.tokenizer.Tokenize(text, &l.sink)
	l.sink.Flush()
}

func (l *lane) countTokens(text []byte, spans []token.Span) {
	s := &l.scan
	if over := int64(len(spans)) - (s.maxTokens - s.tokens); over > 0 {
		s.capped += over
		spans = spans[:int64(len(spans))-over]
	}
	if s.stopped || !l.reserveTerms(len(spans)) || l.ctx.Err() != nil {
		s.stopped = true
		return
	}
	s.tokens += int64(len(spans))
	if s.class.mask == 0 && s.maxTerms < 0 {
		l.vocabulary.count(s.column, text, spans)
	} else {
		s.cappedDistinct += int64(l.vocabulary.countSome(s.column, text, spans, s.class, s.maxTerms))
	}
}

// keepCell turns the counts of a cell into triples.
func (l *lane) keepCell(c *laneColumn, doc uint32) error {
	s := &l.scan
	place := uint32(len(l.cells))
	if s.class.value == 0 { // the first pass speaks for the whole cell
		l.counts.cut += l.sink.Cut
		l.counts.dropped += l.sink.Dropped
		l.counts.capped += s.capped
		l.counts.cappedDistinct += s.cappedDistinct
	}
	if s.tokens == 0 {
		return nil
	}
	l.cells = append(l.cells, cell{doc, uint32(s.tokens - s.cappedDistinct)})
	l.links = append(l.links, 0)
	if s.class.value == 0 {
		c.held.cells++
		if c.held.cells == 1 {
			c.held.firstCell = place
		} else {
			l.links[c.held.lastCell] = place
		}
		c.held.lastCell = place
	}

	ids := l.vocabulary.inCell
	l.vocabulary.inCell = ids[:0]
	l.counts.postings += int64(len(ids))
	if !c.spilled {
		l.resident = l.appendTriples(l.resident, ids, place)
		c.held.triples += int64(len(ids))
		return l.checkThreshold(c)
	}
	for ids := range slices.Chunk(ids, stagedTriples) {
		if err := l.spill(l.appendTriples(l.staging[:0], ids, place)); err != nil {
			return err
		}
	}
	return l.checkPartitions()
}

// appendTriples moves the counts of terms to dst, which has room.
func (l *lane) appendTriples(dst []byte, ids []uint32, place uint32) []byte {
	at := len(dst)
	terms := l.vocabulary.terms
	dst = dst[:at+len(ids)*sortx.TripleBytes]
	for _, id := range ids {
		t := &terms[id]
		sortx.TripleAt(dst, at).Set(id, place, t.freq)
		t.freq = 0
		t.docFreq++
		at += sortx.TripleBytes
	}
	return dst
}
