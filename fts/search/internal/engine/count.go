package engine

import (
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/internal/bitset"
)

// Count returns the number of matches that live allows. A nil live allows all.
func (r *Run) Count(root *Clause, live func(doc uint32) bool) (uint64, error) {
	var count uint64
	m := r.matcher(root, false)
	switch {
	case m == nil:
	case live == nil:
		count = r.countAll(m)
	default:
		r.each(m, func(b *batch) points {
			for _, doc := range b.docs {
				if live(doc) {
					count++
				}
			}
			return noMatch
		})
	}
	return count, r.endPass()
}

func (r *Run) countAll(m matcher) (count uint64) {
	switch m := m.(type) {
	case *list, *everything:
		return m.cost()
	case *boolean:
		switch {
		case slices.ContainsFunc(m.required, isNoList), slices.ContainsFunc(m.optional, isNoList), slices.ContainsFunc(m.excluded, isNoList):
		case m.isUnion():
			return r.countUnion(m.optional)
		case m.isDifference():
			return m.required[0].postings - r.countShared(m.required[0], m.excluded)
		case m.isIntersection() && r.isWorthMarking(m.required[:1], m.required[1]):
			_, common := r.countByMarking(m.required[:1], m.required[1:])
			return common
		}
	}
	r.each(m, func(b *batch) points {
		count += uint64(len(b.docs))
		return noMatch
	})
	return count
}

// each shows use all matches, a batch at a time. That returns the next score to beat.
func (r *Run) each(m matcher, use func(*batch) (toBeat points)) {
	b := r.batches.take()
	b.reset()
	toBeat := use(b)
	for first := uint32(0); first < r.documents && toBeat < m.ceiling() && !r.hasStopped(); {
		first = m.fill(b, first, r.documents-1, toBeat)
		if len(b.docs) > 0 {
			toBeat = use(b)
			b.reset()
		}
	}
	r.batches.put(b)
}

func (b *boolean) isUnion() bool { return len(b.required)+len(b.excluded) == 0 && b.minOptional == 1 }

func (b *boolean) isIntersection() bool {
	return len(b.optional)+len(b.excluded) == 0 && len(b.required) > 1
}

func (b *boolean) isDifference() bool {
	return len(b.required) == 1 && len(b.optional) == 0 && len(b.excluded) > 0
}

func isNoList(m *member) bool {
	_, isList := m.matcher.(*list)
	return !isList
}

// countUnion takes two or more lists. The dictionary has counted the longest, so it is enough
// to ask that one about the documents of the others.
func (r *Run) countUnion(lists []*member) uint64 {
	slices.SortFunc(lists, byPostings)
	slices.Reverse(lists)
	longest, others := lists[0], lists[1:]
	if r.isWorthMarking(others, longest) {
		marked, common := r.countByMarking(others, lists[:1])
		return longest.postings + marked - common
	}
	if len(others) == 1 {
		return longest.postings + others[0].postings - r.countShared(longest, others)
	}
	rest := r.booleans.New()
	rest.run, rest.optional, rest.excluded, rest.minOptional = r, others, lists[:1], 1
	return longest.postings + r.countAll(rest.simplified())
}

// countShared counts the documents of one list that any of some others has.
func (r *Run) countShared(one *member, others []*member) uint64 {
	both := r.booleans.New()
	both.run = r
	both.required = append(r.pointers.Make(2), one)
	switch {
	case len(others) == 1:
		both.required = append(both.required, others[0])
	case r.isWorthMarking(others, one) && r.isWorthMarking(both.required, slices.MaxFunc(others, byPostings)):
		_, common := r.countByMarking(others, both.required)
		return common
	default:
		both.optional, both.minOptional = others, 1
	}
	return r.countAll(both.simplified())
}

func byPostings(x, y *member) int { return cmp.Compare(x.postings, y.postings) }

// isWorthMarking reports whether bit sets are quicker than probing a follower about some leads.
func (r *Run) isWorthMarking(leads []*member, follower *member) bool {
	// What a probe costs in marks, and in bits that are swept.
	const (
		marksPerProbe = 8
		bitsPerProbe  = 256
	)
	var probes uint64
	for _, m := range leads {
		probes += m.postings
	}
	probes *= uint64(min(len(leads), 2)) // several must be merged first
	documents := uint64(r.documents)
	isCheap := follower.postings <= marksPerProbe*probes || r.hasBitSets(follower.postings)
	return isCheap && documents <= bitsPerProbe*probes
}

// hasBitSets reports whether a list is so dense that most of its blocks are stored as bit sets.
func (r *Run) hasBitSets(postings uint64) bool {
	const bitSetDensity = 4 // one document in so many
	return bitSetDensity*postings >= uint64(r.documents)
}

// markWords is the size of a bit set, of which two fit the CPU's first cache.
const markWords = 1024

// countByMarking counts the documents that any of the leads has, and those of them that all the
// followers have. It sets a bit for each posting, a stretch of documents at a time.
func (r *Run) countByMarking(leads, followers []*member) (marked, common uint64) {
	for first := uint32(0); first < r.documents && !r.hasStopped(); {
		words := min((r.documents-first-1)/64+1, markWords)
		marks, others := r.marks[0][:words], r.marks[1][:words]
		end := uint32(min(uint64(first)+64*markWords, uint64(r.documents)))
		for _, m := range leads {
			for m.next = max(m.next, first); m.next < end; {
				m.next = m.matcher.(*list).postings().MarkBlock(marks, first, m.next)
			}
		}
		marked += uint64(bitset.Count(marks))
		for _, m := range followers {
			m.markNear(others, marks, first)
			bitset.KeepCommon(marks, others)
		}
		common += uint64(bitset.Count(marks))
		clear(marks)
		first = max(end, firstUnread(leads))
	}
	return marked, common
}

// markNear marks only those blocks of a list that may have one of the wanted documents.
func (m *member) markNear(marks, wanted []uint64, first uint32) {
	postings := m.matcher.(*list).postings()
	for {
		bit, found := bitset.Next(wanted, max(m.next, first)-first)
		if !found {
			return
		}
		m.next = postings.MarkBlock(marks, first, first+bit)
	}
}
