package engine

import (
	"cmp"
	"math/bits"
	"slices"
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
		if m.isUnion() && !slices.ContainsFunc(m.optional, isNoList) {
			return r.countUnion(m.optional)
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

func isNoList(m *member) bool {
	_, isList := m.matcher.(*list)
	return !isList
}

// countUnion takes two or more lists.
func (r *Run) countUnion(lists []*member) uint64 {
	slices.SortFunc(lists, func(x, y *member) int { return cmp.Compare(y.postings, x.postings) })
	var others uint64
	for _, m := range lists[1:] {
		others += m.postings
	}
	// The dictionary has counted the longest list. It is enough to ask it about the others,
	// unless they are nearly as long.
	const probeCost = 3 // in marks
	isSparse := lists[0].postings+others < uint64(r.documents)/64
	if len(lists) > 2 && probeCost*others > lists[0].postings && !isSparse {
		return r.countByMarking(lists)
	}
	rest := r.booleans.New()
	rest.run, rest.optional, rest.excluded, rest.minOptional = r, lists[1:], lists[:1], 1
	return lists[0].postings + r.countAll(rest.simplified())
}

// markWords is the size of a bit set that fits the CPU's first cache.
const (
	markWords = 1024
	markDocs  = 64 * markWords
)

// countByMarking sets a bit for each posting, a stretch of documents at a time.
func (r *Run) countByMarking(lists []*member) (count uint64) {
	for first := firstUnread(lists); first < r.documents && !r.hasStopped(); first = firstUnread(lists) {
		last := first + min(r.documents-1-first, markDocs-1)
		for _, m := range lists {
			for m.next <= last {
				var docs []uint32
				docs, m.next = m.matcher.(*list).read(m.next, last)
				mark(&r.marks, docs, first)
			}
		}
		used := r.marks[:(last-first)/64+1]
		for _, word := range used {
			count += uint64(bits.OnesCount64(word))
		}
		clear(used)
	}
	return count
}

func mark(marks *[markWords]uint64, docs []uint32, first uint32) {
	set := func(doc uint32) { marks[(doc-first)/64%markWords] |= 1 << ((doc - first) % 64) }
	// Neighbours share a word, and would wait for each other. So four far apart go at once.
	quarter := len(docs) / 4
	a, b, c, d := docs[:quarter], docs[quarter:][:quarter], docs[2*quarter:][:quarter], docs[3*quarter:][:quarter]
	for i := range a {
		set(a[i])
		set(b[i])
		set(c[i])
		set(d[i])
	}
	for _, doc := range docs[4*quarter:] {
		set(doc)
	}
}
