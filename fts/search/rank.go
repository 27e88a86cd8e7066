package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/posting"
)

// ranker finds the best documents by block-max MaxScore, a window of documents
// at a time. In each window the lists are split in two. The leads are those of
// which a new hit must be in at least one, and their postings are read in bulk
// to make candidates. The followers are only asked about those candidates that
// could still become hits.
type ranker struct {
	*batch
	and              conjunction // empty unless Query.And is set
	best             *topDocs
	lists            []*list
	leads, followers []*list
	// The sums of the window bounds of each kind.
	leadBound, followerBound points
}

func (p *plan) rank(ctx context.Context, and bool, documents uint32, best *topDocs) error {
	r := ranker{best: best}
	if and {
		var possible bool
		r.and, possible = newConjunction(p.words)
		if !possible {
			return nil
		}
	}
	for _, t := range p.terms {
		if t.docFreq > 0 {
			r.lists = append(r.lists, &list{term: t, postings: t.open(), required: r.and.required[t]})
		}
	}
	r.batch = batches.Get().(*batch)
	if err := r.rankWindows(ctx, documents); err != nil {
		return err
	}
	batches.Put(r.batch) // only now is it sure to be clean
	for _, t := range p.terms {
		if err := t.err(); err != nil {
			return err
		}
	}
	return nil
}

func (r *ranker) rankWindows(ctx context.Context, documents uint32) error {
	for first := firstUnread(r.lists); first < documents; first = firstUnread(r.lists) {
		last := uint32(min(uint64(first)+r.windowDocs(documents), uint64(documents)) - 1)
		if r.split(last) {
			if err := r.rankWindow(ctx, last); err != nil {
				return err
			}
		}
		for _, l := range r.lists {
			l.next = max(l.next, last+1)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func firstUnread(lists []*list) uint32 {
	first := uint32(blob.NoDoc)
	for _, l := range lists {
		first = min(first, l.next)
	}
	return first
}

// windowDocs sizes a window to about a block of the densest recent lead. Less
// would tighten no lead's bound, and spend more on bounds than on postings.
func (r *ranker) windowDocs(documents uint32) uint64 {
	leads := r.leads
	postings := uint64(posting.BlockSize)
	if len(r.lists) == 1 {
		// There is nothing to split, so a window only serves to skip many blocks.
		const blocksPerWindow = 64
		leads = r.lists
		postings = blocksPerWindow * posting.BlockSize
	}
	if len(leads) == 0 {
		return batchDocs
	}
	densest := slices.MaxFunc(leads, func(a, b *list) int { return cmp.Compare(a.docFreq, b.docFreq) })
	return max(batchDocs, postings*uint64(documents)/uint64(densest.docFreq))
}

// split chooses the leads and followers of a window, unless it can hold no hit.
func (r *ranker) split(last uint32) (promising bool) {
	var total points
	for _, l := range r.lists {
		l.enterWindow(last)
		if l.required && l.windowBound == 0 {
			return false
		}
		total += l.windowBound
	}
	if total <= r.best.toBeat {
		return false
	}
	// Those that give the least for their postings come first, to be followers.
	slices.SortFunc(r.lists, func(a, b *list) int {
		return cmp.Compare(float64(a.windowBound)*float64(b.docFreq), float64(b.windowBound)*float64(a.docFreq))
	})
	r.leads = r.leads[:0]
	r.followers = r.followers[:0]
	r.followerBound = 0
	for _, l := range r.lists {
		switch {
		case l.windowBound == 0:
		case r.mustLead(l):
			r.leads = append(r.leads, l)
		default:
			r.followers = append(r.followers, l)
			r.followerBound += l.windowBound
		}
	}
	r.leadBound = total - r.followerBound
	return true
}

func (r *ranker) mustLead(l *list) bool {
	if r.and.leads != nil {
		return r.and.leads[l.term]
	}
	return r.followerBound+l.windowBound > r.best.toBeat
}

func (r *ranker) rankWindow(ctx context.Context, last uint32) error {
	for first := firstUnread(r.leads); first <= last; first = firstUnread(r.leads) {
		var err error
		if len(r.leads) == 1 {
			err = r.nominateFromOne(last)
		} else {
			err = r.nominateFromMany(first, first+min(last-first, batchDocs-1))
		}
		if err == nil {
			err = r.follow()
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for _, c := range r.candidates {
			if c.score > r.best.toBeat && r.and.allows(c.doc) {
				r.best.offer(c)
			}
		}
	}
	return nil
}

// nominateFromOne makes candidates of the next block of the only lead.
func (r *ranker) nominateFromOne(last uint32) error {
	lead := r.leads[0]
	toBeat := r.best.toBeat - r.followerBound
	err := r.load(lead, last, toBeat)
	r.nominateLoaded(&lead.scorer, toBeat)
	return err
}

// nominateFromMany makes candidates of what the leads have from first to last.
// A document whose posting one of them passes over gets too low a score, but its
// true score would not make it a hit either.
func (r *ranker) nominateFromMany(first, last uint32) error {
	toBeat := r.best.toBeat - r.followerBound
	for _, l := range r.leads {
		for l.next <= last {
			if err := r.load(l, last, toBeat-(r.leadBound-l.windowBound)); err != nil {
				return err
			}
			r.accumulate(&l.scorer, first)
		}
	}
	r.nominateAccumulated(first, toBeat)
	return nil
}

// follow completes the scores of the candidates, the most telling follower first.
func (r *ranker) follow() error {
	toBeat := r.best.toBeat - r.followerBound
	for _, l := range slices.Backward(r.followers) {
		if len(r.candidates) == 0 {
			break
		}
		toBeat += l.windowBound
		if err := r.probe(l, toBeat); err != nil {
			return err
		}
	}
	return nil
}
