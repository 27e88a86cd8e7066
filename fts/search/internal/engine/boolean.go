package engine

import (
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// boolean is the matcher of a KindBool clause. It fills by block-max MaxScore, a window of
// documents at a time. In each window its members are split in two. The leads are those of
// which a hit must match at least one, and are read in bulk to make candidates. The followers
// are only asked about those candidates that could still become hits.
type boolean struct {
	run *Run
	// The required come in the order in which they are best probed.
	required, optional, excluded []*member
	minOptional                  int
	most                         points
	postings                     uint64

	window
}

// member is a clause of a boolean.
type member struct {
	matcher
	postings uint64 // its cost
	// next is the first document that it may still match.
	next uint32
	// windowBound is the most that it scores in the current window, or noMatch.
	windowBound points
	isLead      bool
}

func (r *Run) newBoolean(c *Clause, isScored bool) matcher {
	b := r.booleans.New()
	b.run = r
	b.minOptional = c.MinShould
	b.required = r.newMembers(c.Must, isScored)
	if len(b.required) < len(c.Must) {
		return nil
	}
	if isScored || c.MinShould > 0 {
		b.optional = r.newMembers(c.Should, isScored)
	}
	b.excluded = r.newMembers(c.MustNot, false)
	return b.simplified()
}

// newMembers leaves out those that cannot match.
func (r *Run) newMembers(clauses []*Clause, isScored bool) []*member {
	members := r.pointers.Make(len(clauses))
	for _, c := range clauses {
		if m := r.matcher(c, isScored); m != nil {
			members = append(members, r.newMember(m))
		}
	}
	return members
}

func (r *Run) newMember(of matcher) *member {
	m := r.members.New()
	m.matcher, m.postings = of, of.cost()
	return m
}

// simplified returns a matcher that does the same, or nil. It may be b, made ready.
func (b *boolean) simplified() matcher {
	switch {
	case len(b.optional) < b.minOptional:
		return nil
	case len(b.optional) == b.minOptional && len(b.required) == 0:
		b.required, b.optional, b.minOptional = b.optional, nil, 0
	}
	if len(b.required) == 1 && len(b.optional)+len(b.excluded) == 0 {
		return b.required[0].matcher
	}
	slices.SortFunc(b.required, func(x, y *member) int { return cmp.Compare(x.effort(), y.effort()) })
	for _, m := range b.optional {
		b.most += m.ceiling()
		b.postings += m.postings
	}
	if b.minOptional == 0 {
		b.postings = uint64(b.run.documents)
	}
	for _, m := range b.required {
		b.most += m.ceiling()
		b.postings = min(b.postings, m.postings)
	}
	b.leads = b.run.pointers.Make(max(len(b.optional), 1))
	return b
}

// effort puts what is rare first, and what reads positions last.
func (m *member) effort() uint64 {
	if _, isPhrase := m.matcher.(*phrase); isPhrase {
		return m.postings + blob.NoDoc
	}
	return m.postings
}

func (b *boolean) cost() uint64    { return b.postings }
func (b *boolean) ceiling() points { return b.most }

func (b *boolean) bound(first, last uint32) (sum points) {
	for _, m := range b.required {
		bound := m.bound(first, last)
		if bound == noMatch {
			return noMatch
		}
		sum += bound
	}
	present := 0
	for _, m := range b.optional {
		if bound := m.bound(first, last); bound != noMatch {
			sum += bound
			present++
		}
	}
	if present < b.minOptional {
		return noMatch
	}
	return sum
}

func (b *boolean) fill(out *batch, first, last uint32, toBeat points) (next uint32) {
	b.prepare(first, toBeat)
	last = min(last, b.end-1)
	next = last + 1
	if len(b.leads) > 0 {
		candidates := b.run.batches.take()
		candidates.reset()
		next = b.nominate(candidates, first, last, toBeat)
		b.follow(candidates, toBeat)
		out.addAll(candidates)
		b.run.batches.put(candidates)
	}
	return max(next, b.firstPossible())
}

// firstPossible returns a document before which nothing more matches.
func (b *boolean) firstPossible() (first uint32) {
	if b.minOptional > 0 {
		first = firstUnread(b.optional)
	}
	for _, m := range b.required {
		first = max(first, m.next)
	}
	return first
}

func firstUnread(members []*member) uint32 {
	first := uint32(blob.NoDoc)
	for _, m := range members {
		first = min(first, m.next)
	}
	return first
}

func (b *boolean) probe(out *findings, in *batch, toBeat points) {
	b.leadNone()
	candidates := b.run.batches.take()
	candidates.reset()
	candidates.addAll(in)
	if b.minOptional > 0 {
		candidates.setVotes(0)
	}
	b.follow(candidates, toBeat)
	place := 0
	for i, doc := range candidates.docs {
		for in.docs[place] != doc {
			place++
		}
		out.add(place, candidates.scores[i]-in.scores[place])
	}
	b.run.batches.put(candidates)
}

// follow asks the followers about the candidates, and leaves those that match.
func (b *boolean) follow(candidates *batch, toBeat points) {
	if len(candidates.docs) == 0 {
		return
	}
	found := b.run.findings.take()
	toBeat -= b.followerBound
	// ask returns false if no candidate is left to ask about.
	ask := func(m *member) bool {
		candidates.keepAbove(toBeat)
		if len(candidates.docs) == 0 {
			return false
		}
		toBeat += m.windowBound
		found.reset()
		m.probe(found, candidates, toBeat)
		return true
	}
	for _, m := range b.required {
		if !m.isLead && ask(m) {
			candidates.require(found)
		}
	}
	if b.scoresLeadLate && ask(b.leads[0]) {
		candidates.require(found)
	}
	for _, m := range slices.Backward(b.optional) { // the most telling first
		if !m.isLead && m.windowBound != noMatch && ask(m) {
			candidates.reward(found)
		}
	}
	if len(candidates.votes) > 0 {
		candidates.keepVoted(b.minOptional)
	}
	for _, m := range b.excluded {
		candidates.keepAbove(toBeat)
		if len(candidates.docs) > 0 {
			found.reset()
			m.probe(found, candidates, noMatch)
			candidates.exclude(found)
		}
	}
	b.run.findings.put(found)
}
