package run

import (
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/posting"
)

// The weight of some terms is about the work of coding them, counted in postings.
const (
	// MaxSliceWeight bounds a Slice, unless that has only one term. A term with no more
	// postings than this is never cut.
	MaxSliceWeight = 32 << 10

	loneTermWeight = 4
	listWeight     = 16
	bytesPerWeight = 4
	// endWeight keeps the end of a column out of every slice.
	endWeight = 2 * MaxSliceWeight
)

func weightOf(term []byte, docFreq uint32) int64 {
	text := int64(len(term) / bytesPerWeight)
	switch docFreq {
	case 0:
		return endWeight
	case 1:
		return text + loneTermWeight
	}
	return text + listWeight + int64(docFreq)
}

const (
	pagePostings  = MaxSliceWeight
	pageTerms     = 4 << 10
	pageTermBytes = 64 << 10
)

// page is a stretch of a source. The postings of its last term go on in the next pages
// only if they are more than a page holds.
type page struct {
	text []byte
	// terms has one more at its end, which only tells where the others end.
	terms    []pageTerm
	postings posting.Chunk
	err      error

	// users counts its feed's reader and the slices that have a share of it. The last
	// of them sends it home.
	users atomic.Int32
	home  chan<- *page
}

// pagePool spares a program that writes many small blobs the cost of new pages.
var pagePool = sync.Pool{New: func() any { return new(page) }}

// pageTerm has a docFreq of zero at the end of a column.
type pageTerm struct {
	docFreq   uint32
	textStart uint32
	// weightBefore is that of the page's earlier terms.
	weightBefore int64
	firstPosting int32
}

func (p *page) reset() {
	if p.postings.Docs == nil {
		p.postings = posting.NewChunk(pagePostings)
		p.terms = make([]pageTerm, 0, pageTerms+1)
	}
	p.text = p.text[:0]
	p.terms = append(p.terms[:0], pageTerm{})
	p.postings.Truncate(0)
	p.users.Store(1)
}

func (p *page) release() {
	if p.users.Add(-1) == 0 {
		p.home <- p
	}
}

func (p *page) termCount() int { return len(p.terms) - 1 }

func (p *page) term(i int) []byte { return p.text[p.terms[i].textStart:p.terms[i+1].textStart] }

// weight returns that of the terms from i up to j.
func (p *page) weight(i, j int) int64 { return p.terms[j].weightBefore - p.terms[i].weightBefore }

func (p *page) room() uint32 { return uint32(pagePostings - p.postings.Len()) }

// takes reports whether a term may start on this page.
func (p *page) takes(docFreq uint32) bool {
	fits := docFreq <= p.room() || docFreq > pagePostings
	return fits && p.termCount() < pageTerms && len(p.text) < pageTermBytes
}

// addTerm precedes the term's postings.
func (p *page) addTerm(term []byte, docFreq uint32) {
	p.text = append(p.text, term...)
	t := &p.terms[len(p.terms)-1]
	t.docFreq = docFreq
	t.firstPosting = int32(p.postings.Len())
	p.terms = append(p.terms, pageTerm{
		textStart:    uint32(len(p.text)),
		weightBefore: t.weightBefore + weightOf(term, docFreq),
		firstPosting: t.firstPosting + int32(min(docFreq, p.room())),
	})
}
