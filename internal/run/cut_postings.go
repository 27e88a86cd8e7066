package run

import (
	"math"
	"slices"
)

// A term with many postings is cut by documents, in the two steps of cut_terms.go.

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

// takeFromPages takes at most n postings, and stops once a feed has no more on its page.
func (f *Feeds) takeFromPages(n int) (taken int) {
	for taken < n && f.allHaveDocs() {
		taken += f.takeLeadingDocs(n - taken)
		if share := (n - taken) / len(f.least); share > 0 && f.allHaveDocs() {
			taken += f.takeEqualDocs(share)
		}
	}
	return taken
}

func (f *Feeds) takeLeadingDocs(most int) (taken int) {
	leader := f.least[0]
	following := uint32(math.MaxUint32)
	for _, feed := range f.least[1:] {
		following = min(following, max(feed.docs()[0], leader.docs()[0]))
		if feed.docs()[0] < leader.docs()[0] {
			leader = feed
		}
	}
	return leader.takeDocs(following, most)
}

func (f *Feeds) takeEqualDocs(share int) (taken int) {
	last := uint32(math.MaxUint32)
	for _, feed := range f.least {
		docs := feed.docs()
		last = min(last, docs[min(share, len(docs))-1])
	}
	for _, feed := range f.least {
		taken += feed.takeDocs(last, share)
	}
	return taken
}

func (f *Feeds) allHaveDocs() bool {
	return !slices.ContainsFunc(f.least, func(feed *feed) bool { return len(feed.docs()) == 0 })
}

// docs returns those of the term that are left on the page.
func (f *feed) docs() []uint32 {
	docs := f.page.postings.Docs[f.nextPosting:]
	return docs[:min(uint32(len(docs)), f.unread)]
}

// takeDocs takes at most so many of the documents up to last.
func (f *feed) takeDocs(last uint32, most int) (taken int) {
	docs := f.docs()
	docs = docs[:min(len(docs), most)]
	if docs[0] > last {
		return 0
	}
	taken, isThere := slices.BinarySearch(docs, last)
	if isThere {
		taken++
	}
	taken = max(taken, 1) // even of a stream that is out of order
	f.nextPosting += taken
	f.unread -= uint32(taken)
	return taken
}
