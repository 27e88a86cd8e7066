package run

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/ftsblob/ftsblob/internal/guard"
	"github.com/ftsblob/ftsblob/internal/workers"
	"github.com/ftsblob/ftsblob/posting"
)

const pagesPerFeed = 4

var errPastEnd = errors.New("a term stream was read past its end")

// FeedBytes is about the most memory that Feeds take for each source.
const FeedBytes = pagesPerFeed * (pagePostings*12 + pageTerms*24 + pageTermBytes)

// Feeds reads sources ahead, each on a goroutine of its own, and without their positions.
// A column is taken from them either as streams, or cut into slices. They must be stopped.
type Feeds struct {
	feeds   []*feed
	pages   []*page
	stop    context.CancelFunc
	filling sync.WaitGroup
	// least has the feeds that Peek found at the least term.
	least []*feed
}

// ReadAhead starts to read the given columns of sources.
func ReadAhead(ctx context.Context, sources []Source, columns []int, limit *workers.Limit) *Feeds {
	f := new(Feeds)
	ctx, f.stop = context.WithCancel(ctx)
	for _, source := range sources {
		// One more page may be sent, with an error.
		full := make(chan *page, pagesPerFeed+1)
		free := make(chan *page, pagesPerFeed)
		for range pagesPerFeed {
			p := pagePool.Get().(*page)
			p.home = free
			f.pages = append(f.pages, p)
			free <- p
		}
		f.feeds = append(f.feeds, &feed{page: &page{terms: make([]pageTerm, 1)}, full: full})
		filler := pageFiller{ctx: ctx, source: source, columns: columns}
		f.filling.Go(func() { full <- &page{err: filler.run(free, full, limit), terms: make([]pageTerm, 1)} })
	}
	return f
}

// Source returns the columns of one of the sources.
func (f *Feeds) Source(i int) Source { return func(int) posting.Stream { return f.feeds[i] } }

// Stop ends the goroutines, and waits for them. No slice or stream may be read after it.
func (f *Feeds) Stop() {
	f.stop()
	f.filling.Wait()
	for _, p := range f.pages {
		p.home = nil
		pagePool.Put(p)
	}
	f.pages = nil
}

// Err returns the first error that was met in a source.
func (f *Feeds) Err() error {
	for _, feed := range f.feeds {
		if err := feed.Err(); err != nil {
			return err
		}
	}
	return nil
}

// pageFiller copies a source into pages.
type pageFiller struct {
	ctx     context.Context
	source  Source
	columns []int // that are not done

	stream posting.Stream // of the first of them, once it is begun
	// term was read, and waits for a page with room.
	isWaiting bool
	term      []byte
	docFreq   uint32
	unread    uint32 // postings of the last term that a page took
}

// run returns why no more pages follow.
func (f *pageFiller) run(free <-chan *page, full chan<- *page, limit *workers.Limit) error {
	for len(f.columns) > 0 {
		var p *page
		select {
		case p = <-free:
		case <-f.ctx.Done():
			return f.ctx.Err()
		}
		fill := func() error { return f.fill(p) }
		// A source may read through an io.ReaderAt of the caller's.
		if err := limit.DoPatiently(f.ctx, time.Second, func() error { return guard.Call("reading terms", fill) }); err != nil {
			return err
		}
		full <- p
	}
	return errPastEnd
}

func (f *pageFiller) fill(p *page) error {
	p.reset()
	for len(f.columns) > 0 {
		if f.stream == nil {
			f.stream = f.source(f.columns[0])
		}
		isEnded := f.fillFromStream(p)
		if err := f.stream.Err(); err != nil || !isEnded {
			return err
		}
		f.stream = nil
		f.columns = f.columns[1:]
	}
	return nil
}

// fillFromStream reports whether the page had room up to the stream's end.
func (f *pageFiller) fillFromStream(p *page) (isEnded bool) {
	for {
		if n := min(f.unread, p.room()); n > 0 {
			f.stream.Read(&p.postings, int(n))
			f.unread -= n
		}
		if f.unread > 0 {
			return false
		}
		if !f.isWaiting {
			f.term, f.docFreq = f.stream.Next()
		}
		f.isWaiting = !p.takes(f.docFreq)
		if f.isWaiting {
			return false
		}
		p.addTerm(f.term, f.docFreq)
		if f.docFreq == 0 {
			return true
		}
		f.unread = f.docFreq
	}
}

// feed is the reading end of one source, and its posting.Stream.
type feed struct {
	page                  *page
	full                  <-chan *page
	nextTerm, nextPosting int
	term                  []byte // a copy, since its page may go home first

	// While a slice is cut: where its share of the page starts, and could end.
	firstCut, shareEnd int
	// unread counts the postings that are left of a term that is cut by documents. The
	// candidates are the next documents that may yet belong in the slice.
	unread     uint32
	candidates []uint32
	counted    int // of those
}

// turn moves to the next page, and reports whether there is one.
func (f *feed) turn() bool {
	if f.page.err != nil {
		return false
	}
	f.page.release()
	f.page = <-f.full
	f.nextTerm = 0
	f.nextPosting = 0
	return f.page.err == nil
}

func (f *feed) hasTerm() bool { return f.nextTerm < f.page.termCount() }

// reachTerm turns to the next term or end of a column, and reports whether there is one.
func (f *feed) reachTerm() bool {
	for !f.hasTerm() {
		if !f.turn() {
			return false
		}
	}
	return true
}

// reachPosting does the same for a posting.
func (f *feed) reachPosting() bool { return f.nextPosting < f.page.postings.Len() || f.turn() }

func (f *feed) Next() (term []byte, docFreq uint32) {
	if !f.reachTerm() {
		return nil, 0
	}
	f.term = append(f.term[:0], f.page.term(f.nextTerm)...)
	docFreq = f.page.terms[f.nextTerm].docFreq
	f.nextTerm++
	return f.term, docFreq
}

func (f *feed) Read(dst *posting.Chunk, n int) {
	for n > 0 {
		if !f.reachPosting() {
			dst.Extend(n)
			return
		}
		count := min(n, f.page.postings.Len()-f.nextPosting)
		dst.Append(&f.page.postings, f.nextPosting, f.nextPosting+count)
		f.nextPosting += count
		n -= count
	}
}

func (f *feed) Err() error { return f.page.err }
