package passage

import (
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/token"
)

const (
	// pieceBytes is how closely every occurrence is located. Only those that may be
	// shown are located exactly.
	pieceBytes = 128
	// sectionBytes is the most that a tokenizer is given at once. A tokenizer cannot be
	// interrupted, so this bounds both the memory and the wait for a cancel.
	sectionBytes = 256 << 10
)

// occurrence is a token that is sought. The text of Span gives its term so many times in
// total, and this is the nth of them.
type occurrence struct {
	Span
	term       string
	nth, total int32
	place      uint32
	// target is the query's number for the term, and pattern a clause. One may be none.
	target, pattern int
	// id is the term's number in the tallies that are being made.
	id int
	// isExact is set once Span is final, or on its way to be.
	isExact bool
	// isMarked is set once it is marked as a word of a phrase.
	isMarked bool
}

// enlist adds o to those that are to be located exactly, unless it is already.
func (o *occurrence) enlist(group []*occurrence) []*occurrence {
	if o.isExact {
		return group
	}
	o.isExact = true
	return append(group, o)
}

// scanner finds the occurrences of a cell. It hands the tokenizer the builder's sink,
// and so gets the builder's places.
type scanner struct {
	tokenizer analysis.Tokenizer
	sink      token.Placer
	terms     termList // those of the section that are sought
	tally     tally
	found     []*occurrence
}

func (s *scanner) init(q *Query, tokenizer analysis.Tokenizer) {
	s.tokenizer = tokenizer
	s.sink.Consume = func(text []byte, spans []token.Span) {
		for i, place := range s.sink.Places(len(spans)) {
			term := text[spans[i].Start:spans[i].End]
			if target, pattern := q.terms.find(term), q.patternOf(term); target != none || pattern != none {
				s.note(term, &occurrence{target: target, pattern: pattern, place: place})
			}
		}
	}
}

func (s *scanner) note(term []byte, o *occurrence) {
	o.id = s.terms.find(term)
	if o.id == none {
		o.id = s.terms.add(string(term))
	}
	s.tally.add(o.id)
	o.term = s.terms.texts[o.id]
	o.nth = s.tally.of(o.id)
	s.found = append(s.found, o)
}

// read returns the occurrences of a section, in a list that is valid until the next call.
func (s *scanner) read(text []byte, section Span) []*occurrence {
	s.found = s.found[:0]
	s.terms.reset()
	s.tally.reset()
	s.tokenizer.Tokenize(text[section.Start:section.End], &s.sink)
	s.sink.Flush()
	for _, o := range s.found {
		o.Span = section
		o.total = s.tally.of(o.id)
	}
	return s.found
}

// locate makes the spans of a section's occurrences exact. The section's first token is at a place.
func locate(l token.Locator, text []byte, found []*occurrence, place uint32) {
	end := 0
	for _, o := range found {
		section := text[o.Start:o.End]
		start := 0
		for range o.place - place + 1 {
			start, end, _ = l.NextToken(section, end)
		}
		place = o.place + 1
		o.Span = Span{o.Start + start, o.Start + end}
		o.isExact = true
	}
}

// endAtToken takes the last token off a section that may end inside it, unless no other is left.
func endAtToken(l token.Locator, text []byte, section Span) Span {
	if section.End == len(text) || isASCIISpace(text[section.End]) {
		return section
	}
	text = text[section.Start:section.End]
	for start, end, found := l.NextToken(text, 0); found; start, end, found = l.NextToken(text, end) {
		if start > 0 {
			section.End = section.Start + start
		}
	}
	return section
}

// scan finds the matches of all values.
func (f *Finder) scan() {
	f.scanner.sink.StartCell()
	for value := 0; value < len(f.values) && f.ctx.Err() == nil; value++ {
		f.scanner.sink.StartValue()
		f.phrases.startValue(value)
		f.scanValue(value)
		f.phrases.endValue(f.ctx)
	}
}

func (f *Finder) scanValue(value int) {
	text := f.values[value]
	locator, canLocate := f.scanner.tokenizer.(token.Locator)
	for start := 0; start < len(text) && f.ctx.Err() == nil; {
		section := Span{start, sectionEnd(text, start, f.needs)}
		if canLocate {
			section = endAtToken(locator, text, section)
		}
		firstPlace := f.scanner.sink.NextPlace()
		found := f.scanner.read(text, section)
		if f.needs == ValueContext {
			for _, o := range found {
				o.isExact = true
				f.addOccurrence(value, o)
			}
			return
		}
		if canLocate {
			locate(locator, text, found, firstPlace)
		} else {
			f.narrower.narrowRoughly(f.ctx, text, found)
		}
		for _, o := range found {
			f.addOccurrence(value, o)
		}
		start = section.End
	}
}

func (f *Finder) addOccurrence(value int, o *occurrence) {
	t := target{clause: none}
	if o.target != none {
		t = f.query.targets[o.target]
	}
	if t.inPhrase {
		f.phrases.add(f.ctx, o)
	}
	for _, clause := range [...]int{t.clause, o.pattern} {
		if clause != none {
			f.addMatch(match{value: value, clause: clause, first: o, last: o, counts: true, isMarked: true})
		}
	}
	if len(f.matches) >= f.thinAt && f.ctx.Err() == nil {
		f.phrases.look(f.ctx, int64(o.place))
		f.thin(value, f.phrases.firstWaiting(o.Start))
		f.thinAt = max(mostMatches, 2*len(f.matches))
	}
}

// sectionEnd returns where the section that begins at start ends.
func sectionEnd(text []byte, start int, needs Context) int {
	limit := start + min(sectionBytes, len(text)-start)
	if needs == WordContext {
		for at := start + pieceBytes; at < limit; at++ {
			if isASCIISpace(text[at]) && breakAt(text, at) > insideWord {
				return at
			}
		}
	}
	if limit == len(text) {
		return limit
	}
	const lookBack = sectionBytes / 16
	end, _ := bestBreak(text, limit, limit-lookBack, nil)
	return end
}
