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

// ReadAhead reads the given columns of a source that is costly to read, on a goroutine
// of its own and up to 2 MiB ahead. It passes on no positions. stop ends the
// goroutine, and waits for it.
func ReadAhead(source Source, columns []int) (_ Source, stop func()) {
	full := make(chan *page, pagesAhead)
	free := make(chan *page, pagesAhead)
	done := make(chan struct{})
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
		if !f.fillColumn(source(column)) {
			return
		}
	}
	f.full <- f.page
}

// fillColumn copies a stream, its end included, and reports whether to go on with another.
func (f *pageFiller) fillColumn(stream posting.Stream) bool {
	for {
		term, docFreq := stream.Next()
		pageIsFull := len(f.terms) == pageTerms || len(f.text) > pageTermBytes
		if pageIsFull && !f.send(stream) {
			return false
		}
		f.text = append(f.text, term...)
		f.terms = append(f.terms, pageTerm{uint32(len(f.text)), docFreq})
		if docFreq == 0 {
			break
		}
		for unread := docFreq; unread > 0; {
			n := min(unread, uint32(pagePostings-f.postings.Len()))
			stream.Read(&f.postings, int(n))
			unread -= n
			if f.postings.Len() == pagePostings && !f.send(stream) {
				return false
			}
		}
	}
	if stream.Err() != nil {
		f.send(stream)
		return false
	}
	return true
}

// send hands the page over, and reports whether to go on with another.
func (f *pageFiller) send(stream posting.Stream) bool {
	err := stream.Err()
	f.err = err
	f.full <- f.page
	if err != nil {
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
	r.page = <-r.full
	r.nextTerm = 0
	r.nextPosting = 0
	r.textStart = 0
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
	r.nextTerm++
	r.textStart = t.textEnd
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
		r.nextPosting += count
		n -= count
	}
}

func (r *pageReader) Err() error { return r.page.err }
