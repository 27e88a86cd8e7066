package engine

import (
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/posting"
)

// window is a boolean's plan for a stretch of documents.
type window struct {
	end uint32 // the first document past it
	// hasBounds is false while the members' bounds are only their ceilings.
	hasBounds bool
	// The split is for this score to beat.
	splitFor points
	// leads is empty if the window can hold no hit. Several are all optional.
	leads          []*member
	leadIsRequired bool
	// scoresLeadLate is set where a lead's scores would rule out no candidate, and so are
	// worked out only for those that the other required members leave.
	scoresLeadLate bool
	// The sums of the window bounds of each kind.
	leadBound, followerBound points
	leadPostings             uint64
}

const minWindowDocs = 4096

// prepare makes the window and its split fit a call of fill.
func (b *boolean) prepare(first uint32, toBeat points) {
	needsBounds := toBeat >= 0
	switch {
	case first >= b.end || needsBounds && !b.hasBounds:
		b.enterWindow(first, needsBounds)
		b.split(toBeat)
	case toBeat != b.splitFor:
		b.split(toBeat)
	}
}

func (b *boolean) enterWindow(first uint32, withBounds bool) {
	b.end = b.run.documents
	if withBounds {
		b.end = min(b.windowEnd(first), b.end)
	}
	b.hasBounds = withBounds
	for _, members := range [...][]*member{b.required, b.optional} {
		for _, m := range members {
			switch {
			case m.next >= b.end:
				m.windowBound = noMatch
			case withBounds:
				m.windowBound = m.bound(max(first, m.next), b.end-1)
			default:
				m.windowBound = m.ceiling()
			}
		}
	}
	// Those that give the least for their postings come first, to be followers.
	slices.SortFunc(b.optional, func(x, y *member) int {
		return cmp.Compare(float64(x.windowBound+1)*float64(y.postings), float64(y.windowBound+1)*float64(x.postings))
	})
}

// windowEnd ends a window with a block of the densest recent lead. Sooner would tighten no
// lead's bound, and spend more on bounds than on postings.
func (b *boolean) windowEnd(first uint32) uint32 {
	var densest *member
	for _, m := range b.leads {
		if densest == nil || m.postings > densest.postings {
			densest = m
		}
	}
	last := first + min(minWindowDocs, b.run.documents-first) - 1
	if densest == nil {
		return last + 1
	}
	if lead, ok := densest.matcher.(*list); ok && lead.scorer.isScoring() {
		last, _ = lead.postings().BlockBound(last, lead.scorer.norm)
		return min(last, blob.NoDoc-1) + 1
	}
	blockDocs := posting.BlockSize * uint64(b.run.documents) / densest.postings
	return max(last+1, uint32(min(uint64(first)+blockDocs, blob.NoDoc)))
}

// split chooses the leads: the rarest required member, or else some of the optional.
func (b *boolean) split(toBeat points) {
	b.splitFor = toBeat
	b.leads = b.leads[:0]
	b.scoresLeadLate = false
	var requiredBound points
	var rarest *member
	for _, m := range b.required {
		if m.windowBound == noMatch {
			return
		}
		m.isLead = false
		requiredBound += m.windowBound
		if rarest == nil || m.postings < rarest.postings {
			rarest = m
		}
	}
	total := requiredBound + b.chooseOptionalLeads(toBeat-requiredBound)
	needsOptional := b.minOptional > 0 || requiredBound <= toBeat
	switch {
	case total <= toBeat:
		b.leads = b.leads[:0]
	case !needsOptional || rarest != nil && rarest.postings <= b.leadPostings:
		b.leadBy(rarest)
	default:
		b.leadIsRequired = false
	}
	b.followerBound = total - b.leadBound
	if len(b.leads) == 1 && b.leadIsRequired && len(b.required) > 1 && toBeat < b.followerBound {
		lead, isList := rarest.matcher.(*list)
		b.scoresLeadLate = isList && lead.scorer.isScoring()
	}
	if b.scoresLeadLate {
		b.followerBound = total
	}
}

// chooseOptionalLeads leaves as followers some that together match too seldom or score too
// little to make a hit. It returns the sum of all the optional bounds.
func (b *boolean) chooseOptionalLeads(toBeat points) (total points) {
	b.leadBound, b.leadPostings = 0, 0
	followers := 0
	for _, m := range b.optional {
		m.isLead = false
		if m.windowBound == noMatch {
			continue
		}
		total += m.windowBound
		if followers+1 < b.minOptional || total-b.leadBound <= toBeat {
			followers++
			continue
		}
		b.addLead(m)
	}
	return total
}

func (b *boolean) addLead(m *member) {
	m.isLead = true
	b.leads = append(b.leads, m)
	b.leadBound += m.windowBound
	b.leadPostings += m.postings
}

func (b *boolean) leadBy(required *member) {
	for _, m := range b.leads {
		m.isLead = false
	}
	b.leads = b.leads[:0]
	b.leadBound, b.leadPostings = 0, 0
	b.addLead(required)
	b.leadIsRequired = true
}

// leadNone makes all members followers, for a probe. It ends the window.
func (b *boolean) leadNone() {
	b.window = window{leads: b.leads[:0], followerBound: b.most}
	for _, members := range [...][]*member{b.required, b.optional} {
		for _, m := range members {
			m.isLead = false
			m.windowBound = m.ceiling()
		}
	}
}

// nominate fills an empty batch from the leads, and returns the first document that it has
// not covered, up to last+1.
func (b *boolean) nominate(out *batch, first, last uint32, toBeat points) (next uint32) {
	first = max(first, firstUnread(b.leads))
	if first > last {
		return last + 1
	}
	toBeat -= b.followerBound
	if len(b.leads) == 1 {
		return b.nominateFromOne(out, first, last, toBeat)
	}
	// Few postings at a time let the score to beat rise soon.
	const postingsAtOnce = 256
	const (
		alwaysMerged = 3
		mostMerged   = 6
	)
	span := postingsAtOnce * uint64(b.run.documents) / b.leadPostings
	if (len(b.leads) <= alwaysMerged || span > tallyDocs && len(b.leads) <= mostMerged) && b.minOptional <= 1 {
		last = uint32(min(uint64(first)+span, uint64(last)))
		b.nominateByMerging(out, first, last, toBeat)
	} else {
		last = uint32(min(uint64(first)+min(span*uint64(len(b.leads)), tallyDocs-1), uint64(last)))
		b.nominateByTally(out, first, last, toBeat)
	}
	return last + 1
}

func (b *boolean) nominateFromOne(out *batch, first, last uint32, toBeat points) (next uint32) {
	lead := b.leads[0]
	if b.scoresLeadLate {
		lead.next = lead.matcher.(*list).fillUnscored(out, first, last)
	} else {
		lead.next = lead.fill(out, first, last, toBeat)
	}
	switch {
	case b.leadIsRequired && b.minOptional > 0:
		out.setVotes(0)
	case b.minOptional > 1:
		out.setVotes(1)
	}
	return min(lead.next, last+1)
}

// gather empties out, and fills it with all that one of several leads has from first to last.
// A document that the lead passes over gets too low a score, but its true score would not
// make it a hit either.
//
// It takes toBeat less the bounds of all leads, and returns it with the lead's bound replaced
// by its best score here. So the leads that come later, which are the denser, can skip more.
func (b *boolean) gather(out *batch, lead *member, first, last uint32, toBeat points) points {
	out.reset()
	toBeat += lead.windowBound
	lead.next = max(lead.next, first)
	for lead.next <= last && !b.run.hasStopped() {
		lead.next = lead.fill(out, lead.next, last, toBeat)
	}
	if len(out.docs) == 0 || lead == b.leads[0] {
		return toBeat
	}
	return toBeat - slices.Max(out.scores)
}

// nominateByMerging suits a few leads whose documents are far apart.
func (b *boolean) nominateByMerging(out *batch, first, last uint32, toBeat points) {
	one, united := b.run.batches.take(), b.run.batches.take()
	needed := toBeat - b.leadBound
	for _, lead := range slices.Backward(b.leads) {
		needed = b.gather(one, lead, first, last, needed)
		switch {
		case len(one.docs) == 0:
		case len(out.docs) == 0:
			*out, *one = *one, *out
		default:
			united.reset()
			united.unite(out, one)
			*out, *united = *united, *out
		}
	}
	b.run.batches.put(one)
	b.run.batches.put(united)
}

func (b *boolean) nominateByTally(out *batch, first, last uint32, toBeat points) {
	sums := b.run.tallies.take()
	needed := toBeat - b.leadBound
	for _, lead := range slices.Backward(b.leads) {
		needed = b.gather(out, lead, first, last, needed)
		sums.add(out, first)
	}
	sums.drain(out, first, toBeat)
	b.run.tallies.put(sums)
	if b.minOptional <= 1 {
		out.votes = out.votes[:0]
	}
}
