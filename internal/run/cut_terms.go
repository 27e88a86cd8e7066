package run

import (
	"bytes"
	"sort"
)

// Cutting is the part of a merge that only one goroutine can do, so it looks at few terms. It
// takes turns at two steps. One moves the leading source up to the next source, which is
// quick where they take long turns. The other moves all sources up to a bound that none
// reaches with more than an equal share of the room, which is quick where they interleave.

// Peek returns the next term of the column, which is valid until the next cut. At the end
// of the column, and after an error, its docFreq is zero, and EndColumn must follow.
func (f *Feeds) Peek() (term []byte, docFreq uint32) {
	for _, feed := range f.feeds {
		if !feed.reachTerm() {
			return nil, 0
		}
	}
	f.findLeast()
	for _, feed := range f.least {
		term = feed.head()
		docFreq += feed.headDocFreq()
	}
	return term, docFreq
}

// EndColumn moves on to the next column.
func (f *Feeds) EndColumn() error {
	if err := f.Err(); err != nil {
		return err
	}
	for _, feed := range f.feeds {
		feed.nextTerm++
	}
	return nil
}

// CutTerms fills an empty slice with the term that Peek gave, and with more that follow.
// That term must have at most MaxSliceWeight postings.
func (f *Feeds) CutTerms(s *Slice) {
	for _, feed := range f.feeds {
		feed.firstCut = feed.nextTerm
	}
	room := MaxSliceWeight - f.takeLeast()
	for room > MaxSliceWeight/4 && f.allHaveTerms() {
		room -= f.takeEqualShares(room)
		following := f.findLeast()
		if len(f.least) == 0 || f.leastWeight() > room {
			break
		}
		if len(f.least) == 1 {
			leader := f.least[0]
			room -= leader.takeUpTo(leader.endBelow(following, leader.endWithin(room)))
		} else {
			room -= f.takeLeast()
		}
	}
	for _, feed := range f.feeds {
		if p := feed.page; feed.nextTerm > feed.firstCut {
			feed.nextPosting = int(p.terms[feed.nextTerm].firstPosting)
			s.add(share{p, feed.firstCut, feed.nextTerm, int(p.terms[feed.firstCut].firstPosting), feed.nextPosting})
		}
	}
}

// bound is a term, or else above all terms.
type bound struct {
	term  []byte
	isSet bool
}

func (b *bound) lowerTo(term []byte) {
	if !b.isSet || bytes.Compare(term, b.term) < 0 {
		*b = bound{term, true}
	}
}

// findLeast fills f.least, and returns the least term that the other feeds are at.
func (f *Feeds) findLeast() (following bound) {
	f.least = f.least[:0]
	for _, feed := range f.feeds {
		if feed.headDocFreq() == 0 {
			continue
		}
		order := 0
		if len(f.least) > 0 {
			order = bytes.Compare(feed.head(), f.least[0].head())
		}
		switch {
		case order < 0:
			following.lowerTo(f.least[0].head())
			f.least = append(f.least[:0], feed)
		case order == 0:
			f.least = append(f.least, feed)
		default:
			following.lowerTo(feed.head())
		}
	}
	return following
}

func (f *Feeds) leastWeight() (weight int64) {
	for _, feed := range f.least {
		weight += feed.page.weight(feed.nextTerm, feed.nextTerm+1)
	}
	return weight
}

func (f *Feeds) takeLeast() (weight int64) {
	for _, feed := range f.least {
		weight += feed.takeUpTo(feed.nextTerm + 1)
	}
	return weight
}

// takeEqualShares leaves the last term of each page, which bounds what is known of its source.
func (f *Feeds) takeEqualShares(room int64) (weight int64) {
	var limit bound
	for _, feed := range f.feeds {
		feed.shareEnd = min(feed.endWithin(room/int64(len(f.feeds))), feed.page.termCount()-1)
		if feed.page.terms[feed.shareEnd].docFreq > 0 {
			limit.lowerTo(feed.page.term(feed.shareEnd))
		}
	}
	for _, feed := range f.feeds {
		weight += feed.takeUpTo(feed.endBelow(limit, feed.shareEnd))
	}
	return weight
}

func (f *Feeds) allHaveTerms() bool {
	for _, feed := range f.feeds {
		if !feed.hasTerm() {
			return false
		}
	}
	return true
}

func (f *feed) head() []byte        { return f.page.term(f.nextTerm) }
func (f *feed) headDocFreq() uint32 { return f.page.terms[f.nextTerm].docFreq }

// endWithin returns the end of the page's next terms that have at most a weight.
func (f *feed) endWithin(weight int64) int {
	isTooMany := func(n int) bool { return f.page.weight(f.nextTerm, f.nextTerm+n+1) > weight }
	return f.nextTerm + sort.Search(f.page.termCount()-f.nextTerm, isTooMany)
}

// endBelow returns the end of the next terms that are below a bound, and before end.
func (f *feed) endBelow(b bound, end int) int {
	if !b.isSet {
		return end
	}
	isPast := func(n int) bool { return bytes.Compare(f.page.term(f.nextTerm+n), b.term) >= 0 }
	return f.nextTerm + sort.Search(end-f.nextTerm, isPast)
}

func (f *feed) takeUpTo(end int) (weight int64) {
	weight = f.page.weight(f.nextTerm, end)
	f.nextTerm = end
	return weight
}
