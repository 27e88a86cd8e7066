package fts

import (
	"fmt"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/guard"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/sortx"
)

// scan is the state of one pass over a cell's text.
type scan struct {
	column    int
	positions bool
	filter    tokenFilter
	maxTokens int64
	// tokens counts those up to maxTokens, and capped the rest.
	tokens, capped int64
	stopped        bool
}

// add turns the content of one cell into triples.
func (l *lane) add(registered *column, doc uint32, cell *content) error {
	if cell.size == 0 {
		return nil // no analyzer sees empty text
	}
	c := l.column(registered)
	if l.isShort(c, cell) {
		if added, err := l.addShort(c, doc, cell.text); added || err != nil {
			return err
		}
	}
	if c.hasShort { // with earlier documents
		if err := l.flushShort(); err != nil {
			return err
		}
	}
	if err := l.failure(); err != nil {
		return err
	}
	filter := tokenFilter{maxTerms: noCap, newBefore: math.MaxInt64}
	if most := l.options.Pruning.MaxDistinctTokens; most > 0 {
		filter.maxTerms = int(min(most, math.MaxInt32))
	}
	l.content = *cell
	added, err := l.addFiltered(c, doc, filter)
	if !added && err == nil {
		err = l.addHuge(c, doc)
	}
	l.content = content{} // it is the caller's again
	return err
}

// addFiltered adds the tokens of the cell that pass a filter. When they do not fit,
// it makes room and starts over, until the lane is empty.
func (l *lane) addFiltered(c *laneColumn, doc uint32, filter tokenFilter) (added bool, err error) {
	for {
		fits := l.scanCell(c, filter)
		if l.scan.tokens > math.MaxUint32 {
			// No built-in analyzer gets here. It is no ErrLimit, which would promise
			// a builder that can go on.
			return false, fmt.Errorf("the analyzer of %v gave document %d more than %d tokens", c, doc, uint32(math.MaxUint32))
		}
		if err := l.sink.Err; err != nil {
			return false, fmt.Errorf("document %d in %v: %w", doc, c, err)
		}
		if fits && l.reserveCell(c) {
			if err := l.keepCell(c, doc); err != nil {
				return true, err
			}
			return true, l.checkScratch(c)
		}
		l.vocabulary.forgetCell()
		if l.positions != nil {
			l.positions.ForgetCell()
		}
		if err := l.failure(); err != nil || len(l.cells) == 0 {
			l.freeHoldings()
			return false, err
		}
		if err := l.makeRoom(); err != nil {
			return false, err
		}
	}
}

// scanCell counts the tokens of the cell, and reports whether there was room.
func (l *lane) scanCell(c *laneColumn, filter tokenFilter) bool {
	l.scan = scan{column: c.number + 1, positions: c.info.Positions, filter: filter, maxTokens: math.MaxInt64}
	if most := l.options.Pruning.MaxTokens; most > 0 {
		l.scan.maxTokens = int64(most)
	}
	if c.info.Positions && !l.reservePositions() {
		return false
	}
	l.sink.Cut, l.sink.Dropped = 0, 0
	before := max(len(l.vocabulary.terms), 1)
	l.tokenize(c)
	c.held.terms += uint32(max(len(l.vocabulary.terms), 1) - before)
	return !l.scan.stopped
}

// survivePanic, deferred, turns that of an analyzer into the build's error. On a lane's
// own goroutine the caller could not recover it.
func (l *lane) survivePanic(c *laneColumn) {
	if cause := recover(); cause != nil {
		l.fail(guard.Error("analyzing "+c.String(), cause))
		l.scan.stopped = true
		l.dropTokenizers()
	}
}

func (l *lane) tokenize(c *laneColumn) {
	defer l.survivePanic(c)
	var sink analysis.Sink = &l.sink.Batcher
	if c.info.Positions {
		sink = &l.sink
		l.sink.StartCell()
	}
	switch l.content.form {
	case oneValue:
		l.tokenizerOf(c).Tokenize(l.content.text, sink)
	case severalValues:
		l.tokenizeValues(l.tokenizerOf(c), sink)
	case readyTokens:
		l.addTokens()
	case weightedTerms:
		l.addWeighted()
	}
	l.sink.Flush()
}

func (l *lane) tokenizeValues(tokenizer analysis.Tokenizer, sink analysis.Sink) {
	for value := range l.content.eachPart {
		if len(value.Text) > 0 {
			l.sink.StartValue()
			tokenizer.Tokenize(value.Text, sink)
		}
	}
}

func (l *lane) addTokens() {
	for t := range l.content.eachPart {
		l.sink.AddAt(t.Text, t.Position)
	}
}

func (l *lane) countTokens(text []byte, spans []token.Span) {
	s := &l.scan
	if over := int64(len(spans)) - (s.maxTokens - s.tokens); over > 0 {
		s.capped += over
		spans = spans[:int64(len(spans))-over]
	}
	keys := l.countEachOnce(text, spans, s.tokens)
	if s.stopped {
		return
	}
	s.tokens += int64(len(spans))
	if s.positions {
		if err := l.logPositions(keys); err != nil {
			l.fail(err)
			s.stopped = true
		}
	}
}

// countEachOnce counts a batch whose first token has the given number in its cell. It
// returns their keys, or stops the scan.
func (l *lane) countEachOnce(text []byte, spans []token.Span, first int64) []key {
	s := &l.scan
	if s.stopped || !l.reserveTerms(len(spans)) || l.ctx.Err() != nil {
		s.stopped = true
		return nil
	}
	if s.filter.passesAll() {
		return l.vocabulary.count(s.column, text, spans)
	}
	return l.vocabulary.countSome(s.column, text, spans, first, &s.filter)
}

// keepCell turns the counts of a cell into triples.
func (l *lane) keepCell(c *laneColumn, doc uint32) error {
	s := &l.scan
	cappedDistinct := max(s.filter.capped, s.filter.cappedInAll)
	isFirstClass := s.filter.class.value == 0 // which speaks for the whole cell
	if isFirstClass {
		l.counts.cut += l.sink.Cut
		l.counts.dropped += l.sink.Dropped
		l.counts.capped += s.capped
		l.counts.cappedDistinct += cappedDistinct
	}
	if s.tokens == 0 {
		return nil
	}
	place := l.addPlace(doc, uint32(s.tokens-cappedDistinct))
	if s.positions {
		if err := l.positions.EndCell(l.vocabulary.inCell); err != nil {
			return err
		}
	}
	if isFirstClass {
		l.link(c, place)
	}

	ids := l.takeCellTerms()
	if !c.spilled {
		l.keepResident(c, ids, place)
		return l.checkThreshold(c)
	}
	for ids := range slices.Chunk(ids, stagedTriples) {
		if err := l.spill(l.appendTriples(l.staging[:0], ids, place)); err != nil {
			return err
		}
	}
	return nil
}

// addPlace enters a cell in the lane's table, which has room.
func (l *lane) addPlace(doc, length uint32) (place uint32) {
	l.cells = append(l.cells, cell{doc, length})
	l.links = append(l.links, 0)
	return uint32(len(l.cells) - 1)
}

// link makes a cell the last of its column.
func (l *lane) link(c *laneColumn, place uint32) {
	c.held.cells++
	if c.held.cells == 1 {
		c.held.firstCell = place
	} else {
		l.links[c.held.lastCell] = place
	}
	c.held.lastCell = place
}

// takeCellTerms ends the counting of a cell. Its terms are valid until the next is counted.
func (l *lane) takeCellTerms() []uint32 {
	ids := l.vocabulary.inCell
	l.vocabulary.inCell = ids[:0]
	l.counts.postings += int64(len(ids))
	return ids
}

func (l *lane) keepResident(c *laneColumn, ids []uint32, place uint32) {
	l.resident = l.appendTriples(l.resident, ids, place)
	c.held.triples += int64(len(ids))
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
