package run

import (
	"math"
	"slices"
)

// A term with many postings is cut by documents, with a search in all feeds at once.

// StartTerm readies the term that Peek gave for CutPostings, which must take all of it.
func (f *Feeds) StartTerm() {
	for _, feed := range f.least {
		feed.unread = feed.headDocFreq()
		feed.nextTerm++
	}
}

// CutPostings fills an empty slice with the term's next n postings, which are at most
// MaxSliceWeight. It returns one more than the last of their documents. It takes fewer
// only after an error.
func (f *Feeds) CutPostings(s *Slice, n int) (floor uint32) {
	for _, feed := range f.least {
		feed.firstCut = feed.nextPosting
	}
	for n > 0 && len(f.least) > 0 {
		n -= f.takeFromPages(n)
		for _, feed := range f.least {
			if n > 0 && len(feed.docs()) > 0 {
				continue
			}
			floor = max(floor, feed.sharePostings(s))
			if feed.unread > 0 && !feed.reachPosting() {
				return floor
			}
			feed.firstCut = feed.nextPosting
		}
		f.least = slices.DeleteFunc(f.least, func(feed *feed) bool { return feed.unread == 0 })
	}
	return floor
}

// sharePostings adds to a slice those that were taken, and returns one more than the
// last of their documents.
func (f *feed) sharePostings(s *Slice) (floor uint32) {
	if f.nextPosting == f.firstCut {
		return 0
	}
	s.add(share{page: f.page, nextPosting: f.firstCut, endPosting: f.nextPosting})
	return f.page.postings.Docs[f.nextPosting-1] + 1
}

// takeFromPages takes n postings, or fewer if a feed then has no more on its page. It takes
// one at least, so that even a stream that is out of order moves on.
func (f *Feeds) takeFromPages(n int) (taken int) {
	known := uint32(math.MaxUint32) // the last document up to which all feeds are
	for _, feed := range f.least {
		docs := feed.docs()
		if len(docs) == 0 {
			return 0
		}
		feed.candidates = docs[:min(len(docs), n)]
		if uint32(len(docs)) < feed.unread {
			known = min(known, docs[len(docs)-1])
		}
	}
	f.countUpTo(known)
	f.dropUncounted()
	for widest := f.widest(); taken < n && len(widest.candidates) > 0; widest = f.widest() {
		middle := len(widest.candidates) / 2
		count := f.countUpTo(widest.candidates[middle])
		if count > 0 && taken+count <= n {
			f.takeCounted()
			taken += count
		} else {
			widest.counted = middle
			f.dropUncounted()
		}
	}
	if taken == 0 {
		f.least[0].takePostings(1)
		taken = 1
	}
	return taken
}

// countUpTo counts each feed's candidates up to a document, and returns their sum.
func (f *Feeds) countUpTo(last uint32) (sum int) {
	for _, feed := range f.least {
		count, isThere := slices.BinarySearch(feed.candidates, last)
		if isThere {
			count++
		}
		feed.counted = count
		sum += count
	}
	return sum
}

func (f *Feeds) takeCounted() {
	for _, feed := range f.least {
		feed.candidates = feed.candidates[feed.counted:]
		feed.takePostings(feed.counted)
	}
}

func (f *Feeds) dropUncounted() {
	for _, feed := range f.least {
		feed.candidates = feed.candidates[:feed.counted]
	}
}

func (f *Feeds) widest() *feed {
	return slices.MaxFunc(f.least, func(a, b *feed) int { return len(a.candidates) - len(b.candidates) })
}

// docs returns those of the term that are left on the page.
func (f *feed) docs() []uint32 {
	docs := f.page.postings.Docs[f.nextPosting:]
	return docs[:min(uint32(len(docs)), f.unread)]
}

func (f *feed) takePostings(n int) {
	f.nextPosting += n
	f.unread -= uint32(n)
}
