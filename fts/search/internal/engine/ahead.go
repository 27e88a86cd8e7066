package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// Matchers read as they go, which from far away would take a round trip at each step. So a run
// first fetches into the blob's cache what they are going to read, in these rounds:
//
//	term indexes, the first time
//	dictionary blocks
//	lists and lengths; of large ones that a rare term narrows down, only skips and index
//	the parts of those that the rare term's documents are in
//	the positions of the documents that have all the terms of a phrase
//
// A round with nothing to fetch takes no time. No result depends on any of this.

// Fetcher fetches parts of a far blob. Each Want adds to the next round.
type Fetcher interface {
	// Fetch does a round.
	Fetch() error
	// Gather does tasks that read the blob, and fetches together what they miss. So it may
	// break a task off, and try it again.
	Gather(tasks int, try func(task int) error) error

	// ExpectHits lets the first round of a Gather bring the small tables that lead to ids and text.
	ExpectHits()

	// WantTerms wants a stretch of the dictionary, as a termset.Set gives it.
	WantTerms(c *blob.Column, from, before string) error

	// Sizes returns bytes.
	Sizes(t blob.Term) (list, positions int64)
	WantList(c *blob.Column, t blob.Term)
	WantSkips(c *blob.Column, t blob.Term)
	// WantBlock reads skips, and wants the block that Advance(doc) would read.
	WantBlock(cursor *blob.Cursor, doc uint32)

	WantPositions(c *blob.Column, t blob.Term)
	WantChunkOffsets(c *blob.Column, t blob.Term)
	// WantChunk reads those offsets, and wants the positions of the cursor's block.
	WantChunk(cursor *blob.Cursor) error

	LengthBytes(c *blob.Column) (bytes int64, stripes int)
	WantLengths(c *blob.Column)
	WantLengthIndex(c *blob.Column)
}

// Goal is what a run is for.
type Goal uint8

// The goals, each of which reads more than the one before.
const (
	// GoalTerms is only to Find them.
	GoalTerms Goal = iota
	GoalMatches
	GoalWeights
	GoalBM25
)

const (
	// worthARound is the bytes that another round trip must save.
	worthARound = 2 << 20
	// fewPositions are the bytes that are fetched whole, along with their list.
	fewPositions = 64 << 10
	// maxCandidates is the most documents that a rare term can narrow a run down to.
	maxCandidates = 1 << 14
	// blockCost is what a candidate takes of a list, with the pages and gaps around its block.
	blockCost = 32 << 10
)

// ahead is the state of FetchAhead.
type ahead struct {
	Fetcher
	run *Run
	// Each match has one of leads, which have so many postings together.
	leads    []*Term
	postings uint64
	// Of these lists and lengths, only the parts for the candidates are fetched.
	longLists   []*Term
	longLengths []*Column
	// candidates are the documents of the leads, or nil if those are not rare.
	candidates []uint32
}

// FetchAhead comes before Find, and takes the same limit. The root may be nil.
func (r *Run) FetchAhead(f Fetcher, terms []*Term, root *Clause, goal Goal, limit int) error {
	a := ahead{Fetcher: f, run: r}
	if err := a.Gather(len(terms), func(i int) error { return a.lookUp(terms[i]) }); err != nil {
		return err
	}
	a.wantSets(terms, limit)
	if root != nil && goal != GoalTerms {
		a.leads, a.postings = leadsOf(root)
	}
	if a.postings == 0 {
		a.fetch()
		return r.err
	}
	phrases := phrasesOf(nil, root)
	a.wantLists(terms, phrases, lengthColumns(root, goal))
	a.fetch()
	if len(a.longLists)+len(a.longLengths)+len(phrases) > 0 {
		a.findCandidates()
	}
	a.fetchLongParts()
	for _, phrase := range phrases {
		a.wantChunks(phrase)
	}
	a.fetch()
	return r.endPass()
}

func (a *ahead) fetch() {
	if !a.run.hasStopped() {
		a.run.fail(a.Fetch())
	}
}

func (a *ahead) lookUp(t *Term) error {
	if t.Set == nil {
		return t.lookUp()
	}
	if err := a.WantTerms(t.Column.Column, t.Set.From, t.Set.Before); err != nil {
		return err
	}
	for _, other := range t.Set.Others {
		if err := a.WantTerms(t.Column.Column, other, other); err != nil {
			return err
		}
	}
	return nil
}

// wantSets wants all the lists that Find will join. It leaves an estimate in each DocFreq.
func (a *ahead) wantSets(terms []*Term, limit int) {
	expanded := 0
	for _, t := range terms {
		if t.Set == nil {
			continue
		}
		a.run.walk(t.Column, t.Set, func(entry blob.Term) {
			if expanded++; expanded > limit {
				a.run.fail(ErrExpansions)
			}
			t.DocFreq += min(entry.DocFreq, a.run.documents-t.DocFreq)
			a.WantList(t.Column.Column, entry)
		})
	}
}

// leadsOf returns the rarest terms of which each match must have one, and their postings.
func leadsOf(c *Clause) (leads []*Term, postings uint64) {
	const unknown = math.MaxUint32 + 1
	var choices [][]*Clause // a match has one clause of each
	switch {
	case c.Kind == KindAll:
		return nil, unknown
	case c.Kind == KindPhrase:
		for _, slot := range c.Slots {
			var either []*Clause
			for _, t := range slot.Terms {
				either = append(either, &Clause{Term: t})
			}
			choices = append(choices, either)
		}
	case c.Kind != KindBool:
		return []*Term{c.Term}, uint64(c.Term.DocFreq)
	case c.MinShould > 0:
		choices = append(choices, c.Should)
	}
	choices = slices.AppendSeq(choices, slices.Chunk(c.Must, 1))
	postings = unknown
	for _, either := range choices {
		var all []*Term
		var sum uint64
		for _, inner := range either {
			some, n := leadsOf(inner)
			all, sum = append(all, some...), sum+n
		}
		if sum < postings {
			leads, postings = all, sum
		}
	}
	return leads, postings
}

// phrasesOf appends those that may match somewhere.
func phrasesOf(phrases []*Clause, c *Clause) []*Clause {
	if c.Kind == KindPhrase {
		if _, postings := leadsOf(c); postings > 0 {
			phrases = append(phrases, c)
		}
	}
	for _, inner := range slices.Concat(c.Must, c.Should, c.MustNot) {
		phrases = phrasesOf(phrases, inner)
	}
	return phrases
}

// lengthColumns returns the columns whose lengths the scores need.
func lengthColumns(root *Clause, goal Goal) (columns []*Column) {
	for leaf, boost := range root.Sought() {
		needsLengths := goal == GoalBM25 && leaf.Kind == KindTerm || goal >= GoalWeights && leaf.Kind == KindPhrase
		leads, postings := leadsOf(leaf)
		if needsLengths && boost > 0 && postings > 0 && len(leads) > 0 && !slices.Contains(columns, leads[0].Column) {
			columns = append(columns, leads[0].Column)
		}
	}
	return columns
}

// wantLists wants the smaller things first, in case the cache has no room for all.
func (a *ahead) wantLists(terms []*Term, phrases []*Clause, lengths []*Column) {
	terms = slices.DeleteFunc(slices.Clone(terms), func(t *Term) bool { return t.Set != nil || t.DocFreq == 0 })
	slices.SortFunc(terms, func(x, y *Term) int { return cmp.Compare(x.DocFreq, y.DocFreq) })
	a.chooseLongParts(terms, lengths)
	for _, c := range lengths {
		a.WantLengthIndex(c.Column)
	}
	for _, t := range terms {
		if slices.Contains(a.longLists, t) {
			a.WantSkips(t.Column.Column, t.entry)
		} else {
			a.WantList(t.Column.Column, t.entry)
		}
	}
	for _, c := range lengths {
		if !slices.Contains(a.longLengths, c) {
			a.WantLengths(c.Column)
		}
	}
	for _, phrase := range phrases {
		for _, slot := range phrase.Slots {
			for _, t := range slot.Terms {
				a.wantFirstOfPositions(t)
			}
		}
	}
}

func (a *ahead) wantFirstOfPositions(t *Term) {
	switch {
	case a.hasManyPositions(t):
		a.WantChunkOffsets(t.Column.Column, t.entry)
	case t.DocFreq > 0:
		a.WantPositions(t.Column.Column, t.entry)
	}
}

func (a *ahead) hasManyPositions(t *Term) bool {
	_, positions := a.Sizes(t.entry)
	return positions > fewPositions
}

func (a *ahead) hasRareLeads() bool {
	return a.postings <= maxCandidates && !slices.ContainsFunc(a.leads, func(t *Term) bool { return t.Set != nil })
}

// chooseLongParts picks what the candidates need only a small part of, if that pays for a round.
func (a *ahead) chooseLongParts(terms []*Term, lengths []*Column) {
	if !a.hasRareLeads() {
		return
	}
	candidates := int64(a.postings)
	var saved int64
	for _, t := range terms {
		if bytes, _ := a.Sizes(t.entry); bytes > candidates*blockCost && !slices.Contains(a.leads, t) {
			a.longLists = append(a.longLists, t)
			saved += bytes - candidates*blockCost
		}
	}
	for _, c := range lengths {
		if bytes, stripes := a.LengthBytes(c.Column); candidates < int64(stripes) {
			a.longLengths = append(a.longLengths, c)
			saved += bytes - bytes/int64(stripes)*candidates
		}
	}
	if saved < worthARound {
		a.longLists, a.longLengths = nil, nil
	}
}

func (a *ahead) findCandidates() {
	if !a.hasRareLeads() || a.run.hasStopped() {
		return
	}
	for _, t := range a.leads {
		for cursor := a.run.cursor(t); cursor.NextBlock(); {
			a.candidates = append(a.candidates, cursor.BlockDocs()...)
		}
	}
	slices.Sort(a.candidates)
}

func (a *ahead) fetchLongParts() {
	for _, t := range a.longLists {
		cursor := a.run.cursor(t)
		for _, doc := range a.candidates {
			a.WantBlock(cursor, doc)
		}
	}
	columns := len(a.longLengths)
	a.run.fail(a.Gather(len(a.candidates)*columns, func(task int) error {
		_, err := a.longLengths[task%columns].Length(a.candidates[task/columns])
		return err
	}))
	a.fetch()
}

// nextCandidate returns the first that is not below doc, or blob.NoDoc.
func (a *ahead) nextCandidate(doc uint32) uint32 {
	if a.candidates == nil {
		return doc
	}
	if i, _ := slices.BinarySearch(a.candidates, doc); i < len(a.candidates) {
		return a.candidates[i]
	}
	return blob.NoDoc
}

// wantChunks wants the positions of each block that has a document with all the slots of a phrase.
func (a *ahead) wantChunks(phrase *Clause) {
	hasMany := func(s Slot) bool { return slices.ContainsFunc(s.Terms, a.hasManyPositions) }
	if !slices.ContainsFunc(phrase.Slots, hasMany) || a.run.hasStopped() {
		return
	}
	slots := make([][]*blob.Cursor, len(phrase.Slots))
	for i, slot := range phrase.Slots {
		for _, t := range slot.Terms {
			slots[i] = append(slots[i], a.run.cursor(t))
		}
	}
	cursors := slices.Concat(slots...)
	for doc := a.nextCandidate(0); doc != blob.NoDoc && !a.run.hasStopped(); doc = a.nextCandidate(doc) {
		if next := advanceSlots(slots, doc); next > doc {
			doc = next
			continue
		}
		// Nothing more is wanted before one of the cursors leaves its block, or comes into play.
		next := uint32(blob.NoDoc)
		for _, cursor := range cursors {
			if docs := cursor.BlockDocs(); cursor.Doc() == doc {
				next = min(next, docs[len(docs)-1]+1)
				a.run.fail(a.WantChunk(cursor))
			} else {
				next = min(next, cursor.Doc())
			}
		}
		doc = next
	}
}

// advanceSlots returns doc if every slot has it, and otherwise the least that they may all have.
func advanceSlots(slots [][]*blob.Cursor, doc uint32) uint32 {
	for _, cursors := range slots {
		first := uint32(blob.NoDoc)
		for _, cursor := range cursors {
			cursor.Advance(doc)
			first = min(first, cursor.Doc())
		}
		if first > doc {
			return first
		}
	}
	return doc
}
