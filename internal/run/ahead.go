package run

import "github.com/ftsblob/ftsblob/posting"

const (
	pagePostings  = 32 << 10
	pageTerms     = 4 << 10
	pageTermBytes = 64 << 10
	pagesAhead    = 4
)

// page is a stretch of a source. Its last term's postings may go on in the next.
type page struct {
	text     []byte
	terms    []pageTerm
	postings posting.Chunk
	err      error
}

// pageTerm has a docFreq of zero at the end of a column.
type pageTerm struct{ textEnd, docFreq uint32 }

// MergeInParallel is Merge for a few sources that are costly to read. Each reads the
// given columns on a goroutine of its own, up to 2 MiB ahead. stop ends those, and
// waits for them.
func MergeInParallel(sources []Source, columns []int) (_ Source, stop func()) {
	ahead, stops := make([]Source, len(sources)), make([]func(), len(sources))
	for i, source := range sources {
		ahead[i], stops[i] = readAhead(source, columns)
	}
	return Merge(ahead), func() {
		for _, stop := range stops {
			stop()
		}
	}
}

func readAhead(source Source, columns []int) (_ Source, stop func()) {
	full, free, done := make(chan *page, pagesAhead), make(chan *page, pagesAhead), make(chan struct{})
	for range pagesAhead - 1 {
		free <- newPage()
	}
	go func() {
		defer close(full)
		f := pageFiller{page: newPage(), full: full, free: free, done: done}
		f.fill(source, columns)
	}()
	r := &pageReader{page: &page{}, full: full, free: free}
	return func(int) posting.Stream { return r }, func() {
		close(done)
		for range full { // until the goroutine has closed it
		}
	}
}

func newPage() *page { return &page{postings: posting.NewChunk(pagePostings)} }

type pageFiller struct {
	*page
	full chan<- *page
	free <-chan *page
	done <-chan struct{}
}

func (f *pageFiller) fill(source Source, columns []int) {
	for _, column := range columns {
		for stream, more := source(column), true; more; {
			term, unread := stream.Next()
			if (len(f.terms) == pageTerms || len(f.text) > pageTermBytes) && !f.send(stream) {
				return
			}
			f.text = append(f.text, term...)
			f.terms = append(f.terms, pageTerm{uint32(len(f.text)), unread})
			if more = unread > 0; !more && stream.Err() != nil {
				f.send(stream)
				return
			}
			for unread > 0 {
				n := min(unread, uint32(pagePostings-f.postings.Len()))
				stream.Read(&f.postings, int(n))
				if unread -= n; f.postings.Len() == pagePostings && !f.send(stream) {
					return
				}
			}
		}
	}
	f.full <- f.page
}

// send hands the page over, and reports whether to go on with another.
func (f *pageFiller) send(stream posting.Stream) bool {
	err := stream.Err()
	f.err = err
	if f.full <- f.page; err != nil {
		return false
	}
	select {
	case <-f.done:
		return false
	case f.page = <-f.free:
		f.text, f.terms = f.text[:0], f.terms[:0]
		f.postings.Truncate(0)
		return true
	}
}

type pageReader struct {
	page                  *page
	full                  <-chan *page
	free                  chan<- *page
	nextTerm, nextPosting int
	textStart             uint32
	term                  []byte // a copy, since its page may go back first
}

// turn moves to the next page, and reports whether that is sound.
func (r *pageReader) turn() bool {
	if r.page.err != nil {
		return false
	}
	if r.page.postings.Docs != nil {
		r.free <- r.page
	}
	r.page, r.nextTerm, r.nextPosting, r.textStart = <-r.full, 0, 0, 0
	return r.page.err == nil
}

func (r *pageReader) Next() (term []byte, docFreq uint32) {
	for r.page.err != nil || r.nextTerm == len(r.page.terms) {
		if !r.turn() {
			return nil, 0
		}
	}
	t := r.page.terms[r.nextTerm]
	r.term = append(r.term[:0], r.page.text[r.textStart:t.textEnd]...)
	r.nextTerm, r.textStart = r.nextTerm+1, t.textEnd
	return r.term, t.docFreq
}

func (r *pageReader) Read(dst *posting.Chunk, n int) {
	for n > 0 {
		if (r.page.err != nil || r.nextPosting == r.page.postings.Len()) && !r.turn() {
			dst.Extend(n)
			return
		}
		count := min(n, r.page.postings.Len()-r.nextPosting)
		dst.Append(&r.page.postings, r.nextPosting, r.nextPosting+count)
		r.nextPosting, n = r.nextPosting+count, n-count
	}
}

func (r *pageReader) Err() error { return r.page.err }
