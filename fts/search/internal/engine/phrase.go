package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// phrase is the matcher of a KindPhrase clause. It reads the positions only of documents
// that have all its terms, often enough to be hits.
type phrase struct {
	run        *Run
	column     *Column
	scorer     scorer
	slop       int64
	lastOffset uint32
	// slots are the rarest first. The lead gives the documents of the first.
	slots []phraseSlot
	lead  matcher
	// leadBounds is set if no document scores more than the lead gives it.
	leadBounds bool
	// sweep is for a phrase with slop.
	sweep sweep
	// isPlain is set if each slot has one term, and there is no slop. Then many documents
	// are judged at a time.
	isPlain bool
	// sources are those of the slots, once each, and the rarest first.
	sources []*source
	// matches are the starts of an exact phrase that are still possible.
	matches []uint32
}

// phraseSlot is a Slot. Those with the same terms share a source.
type phraseSlot struct {
	*source
	offset uint32
}

// source reads the positions of some terms as if they were one.
type source struct {
	terms    []*Term
	cursors  []*blob.Cursor // nil until they are needed
	postings uint64
	// positions are those of document loaded-1.
	positions []uint32
	loaded    uint32
	sieve
}

func (r *Run) newPhrase(c *Clause, s scorer) matcher {
	isAbsent := func(t *Term) bool { return t.DocFreq == 0 }
	isPresent := func(t *Term) bool { return t.DocFreq > 0 }
	for _, slot := range c.Slots {
		if !slices.ContainsFunc(slot.Terms, isPresent) {
			return nil
		}
	}
	p := r.phrases.New()
	p.run, p.column, p.scorer, p.slop = r, c.Slots[0].Terms[0].Column, s, int64(c.Slop)
	p.slots, p.sources = r.slots.Make(len(c.Slots)), r.sourceLists.Make(len(c.Slots))
	p.lastOffset = c.Slots[len(c.Slots)-1].Offset
	p.isPlain = c.Slop == 0 && p.lastOffset < keyedPositions
	for _, slot := range c.Slots {
		terms := slot.Terms
		if slices.ContainsFunc(terms, isAbsent) {
			terms = slices.DeleteFunc(slices.Clone(terms), isAbsent)
		}
		p.slots = append(p.slots, phraseSlot{p.sourceOf(terms), slot.Offset})
		p.isPlain = p.isPlain && len(terms) == 1
	}
	if p.slop > 0 {
		p.sweep = newSweep(p.slots)
	}
	slices.SortStableFunc(p.slots, func(x, y phraseSlot) int { return cmp.Compare(x.postings, y.postings) })
	for _, slot := range p.slots {
		if !slices.Contains(p.sources, slot.source) {
			p.sources = append(p.sources, slot.source)
		}
	}
	p.chooseLead()
	return p
}

func (p *phrase) sourceOf(terms []*Term) *source {
	for _, slot := range p.slots {
		if slices.Equal(slot.terms, terms) {
			return slot.source
		}
	}
	s := p.run.newSource()
	s.terms = terms
	for _, t := range terms {
		s.postings += uint64(t.DocFreq)
	}
	return s
}

// newSource reuses the memory of an earlier pass.
func (r *Run) newSource() *source {
	s := r.spareSources.take()
	r.sources = append(r.sources, s)
	return s
}

func (s *source) reset() {
	const mostKept = 1 << 16
	clear(s.cursors)
	*s = source{cursors: s.cursors[:0], positions: s.positions, sieve: s.sieve}
	if cap(s.positions) > mostKept {
		s.positions = nil
	}
}

func (p *phrase) chooseLead() {
	rarest := p.slots[0].source
	if len(rarest.terms) > 1 {
		either := Clause{Kind: KindBool, MinShould: 1}
		for _, t := range rarest.terms {
			either.Should = append(either.Should, &Clause{Term: t})
		}
		p.lead = p.run.matcher(&either, false)
		return
	}
	// An exact phrase occurs no more often than any of its terms.
	p.leadBounds = p.slop == 0
	lead := p.run.newList(rarest.terms[0], scorer{})
	if p.leadBounds {
		lead.scorer = p.scorer
	}
	lead.opened = blobCursor{rarest.open(p.run)[0]}
	p.lead = lead
}

func (p *phrase) cost() uint64    { return p.slots[0].postings }
func (p *phrase) ceiling() points { return p.scorer.ceiling() }

func (p *phrase) bound(first, last uint32) points {
	if p.leadBounds {
		return p.lead.bound(first, last)
	}
	return p.ceiling()
}

func (p *phrase) fill(out *batch, first, last uint32, toBeat points) (next uint32) {
	if p.ceiling() <= toBeat {
		return last + 1
	}
	candidates := p.run.batches.take()
	candidates.reset()
	switch {
	case !p.leadBounds:
		next = p.lead.fill(candidates, first, last, noMatch)
	case toBeat > 0:
		next = p.lead.fill(candidates, first, last, toBeat)
		clear(candidates.scores)
	default:
		next = p.lead.(*list).fillUnscored(candidates, first, last)
	}
	found := p.run.findings.take()
	found.reset()
	p.probe(found, candidates, toBeat)
	for i, place := range found.places {
		out.add(candidates.docs[place], found.scores[i])
	}
	p.run.findings.put(found)
	p.run.batches.put(candidates)
	return next
}

func (p *phrase) probe(out *findings, in *batch, toBeat points) {
	p.sift(&inquiry{out, in, toBeat}, 0, in.docs)
}

// try judges the document at one place of an inquiry.
func (p *phrase) try(q *inquiry, place uint32) {
	if score := p.scoreOf(q.in.docs[place], q.toBeat-q.in.scores[place]); score != noMatch {
		q.out.add(int(place), score)
	}
}

// scoreOf returns noMatch also for some that do not exceed toBeat.
func (p *phrase) scoreOf(doc uint32, toBeat points) points {
	for _, slot := range p.slots {
		if !slot.has(p.run, doc) {
			return noMatch
		}
	}
	if p.run.hasStopped() {
		return noMatch
	}
	if p.leadBounds && toBeat > 0 && p.scoreAt(doc, p.leastFreq(doc)) <= toBeat {
		return noMatch
	}
	var freq float64
	if p.slop == 0 {
		freq = p.exactFreq(doc)
	} else {
		freq = p.sweep.freq(p.run, doc, p.slop, p.scorer.isScoring())
	}
	if freq == 0 {
		return noMatch
	}
	return p.scoreAt(doc, freq)
}

func (p *phrase) scoreAt(doc uint32, freq float64) points {
	if !p.scorer.isScoring() {
		return 0
	}
	length, err := p.column.Length(doc)
	p.run.fail(err)
	return p.scorer.score(freq, length)
}

func (p *phrase) leastFreq(doc uint32) float64 {
	least := uint64(math.MaxUint64)
	for _, slot := range p.slots {
		least = min(least, slot.freq(doc))
	}
	return float64(least)
}

// exactFreq counts the places at which the phrase stands.
func (p *phrase) exactFreq(doc uint32) float64 {
	rarest := p.slots[0]
	matches := rarest.positionsIn(p.run, doc) // as positions of the rarest
	for _, slot := range p.slots[1:] {
		others := slot.positionsIn(p.run, doc)
		p.matches = keepFollowed(resized(p.matches, len(matches)), matches, others, int64(slot.offset)-int64(rarest.offset))
		matches = p.matches
		if len(matches) == 0 {
			break
		}
	}
	return float64(len(matches))
}

// keepFollowed copies to dst those positions that have one of the others at a distance.
// Neither has repeats, and dst may be positions.
func keepFollowed(dst, positions, others []uint32, distance int64) []uint32 {
	var kept, i, j int
	for i < len(positions) && j < len(others) {
		position := positions[i]
		ahead := int64(position) + distance - int64(others[j])
		dst[kept] = position
		// Masks, since a branch would be mispredicted.
		passesPosition, passesOther := int((ahead-1)>>63), int((-ahead-1)>>63)
		kept -= passesPosition & passesOther
		i -= passesPosition
		j -= passesOther
	}
	return dst[:kept]
}

func (s *source) open(r *Run) []*blob.Cursor {
	if len(s.cursors) == 0 {
		for _, t := range s.terms {
			s.cursors = append(s.cursors, r.cursor(t))
		}
	}
	return s.cursors
}

// has moves the cursors up to doc.
func (s *source) has(r *Run, doc uint32) (has bool) {
	for _, cursor := range s.open(r) {
		if cursor.Advance(doc) && cursor.Doc() == doc {
			has = true
		}
	}
	return has
}

func (s *source) freq(doc uint32) (sum uint64) {
	for _, cursor := range s.cursors {
		if cursor.Doc() == doc {
			sum += uint64(cursor.Freq())
		}
	}
	return sum
}

// positionsIn returns ascending positions without repeats.
func (s *source) positionsIn(r *Run, doc uint32) []uint32 {
	if s.loaded == doc+1 {
		return s.positions
	}
	s.loaded = doc + 1
	s.positions = s.positions[:0]
	for _, cursor := range s.cursors {
		if cursor.Doc() == doc {
			earlier := len(s.positions)
			s.positions = appendPositions(r, s.positions, cursor)
			s.positions = mergeHalves(s.positions, earlier)
		}
	}
	s.positions = slices.Compact(s.positions)
	return s.positions
}

// appendPositions reads a long list in pieces, so that it can be cancelled.
func appendPositions(r *Run, dst []uint32, cursor *blob.Cursor) []uint32 {
	const atOnce = 4096
	for left := cursor.Freq(); ; left -= atOnce {
		had := len(dst)
		dst = resized(dst, had+int(min(left, atOnce)))
		read := cursor.ReadPositions(dst[had:])
		if read < atOnce || left == atOnce || r.hasStopped() {
			return dst[:had+read]
		}
	}
}

// mergeHalves sorts positions that are sorted before and after middle.
func mergeHalves(positions []uint32, middle int) []uint32 {
	if middle == 0 {
		return positions
	}
	left, right := slices.Clone(positions[:middle]), positions[middle:]
	for at := 0; len(left) > 0; at++ {
		if len(right) > 0 && right[0] < left[0] {
			positions[at], right = right[0], right[1:]
		} else {
			positions[at], left = left[0], left[1:]
		}
	}
	return positions
}
