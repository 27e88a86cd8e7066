package engine

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/bulk"
)

// postings is the part of blob.Cursor that a union has too.
type postings interface {
	Advance(target uint32) bool
	BlockDocs() []uint32
	Block() (docs, freqs []uint32)
	MarkBlock(marks []uint64, first, target uint32) (next uint32)
	Bound(first, last uint32, n blob.Norm) float64
	BlockBound(target uint32, n blob.Norm) (last uint32, bound float64)
}

// These are documented where blob.Cursor has them.
var (
	markBlock    = bulk.MarkBlock.(func(c *blob.Cursor, marks []uint64, first, target uint32) (next uint32))
	appendLifted = bulk.AppendPositions.(func(c *blob.Cursor, dst, places, lifts []uint32) (all []uint32, highest uint32))
)

// blobCursor is the postings of one term.
type blobCursor struct{ *blob.Cursor }

func (c blobCursor) MarkBlock(marks []uint64, first, target uint32) (next uint32) {
	return markBlock(c.Cursor, marks, first, target)
}

// list is the matcher of a term. After a fill, it may still be probed about what it gave.
type list struct {
	run    *Run
	term   *Term
	scorer scorer
	opened postings // nil until it is needed
	block  blockBounds
	marked markedBlock
}

// blockBounds are those of the block that ends just before document end.
type blockBounds struct {
	end     uint32
	density float64
	score   points
}

func (r *Run) newList(t *Term, s scorer) *list {
	l := r.lists.New()
	l.run, l.term, l.scorer = r, t, s
	return l
}

func (l *list) postings() postings {
	switch {
	case l.opened != nil:
	case l.term.union != nil:
		l.opened = &unionCursor{union: l.term.union}
	default:
		l.opened = blobCursor{l.run.cursor(l.term)}
	}
	return l.opened
}

func (l *list) cost() uint64    { return uint64(l.term.DocFreq) }
func (l *list) ceiling() points { return l.scorer.ceiling() }

func (l *list) bound(first, last uint32) points {
	if !l.scorer.isScoring() {
		return 0
	}
	return l.scorer.bound(l.postings().Bound(first, last, l.scorer.norm))
}

// boundAt returns the bound of the block that would hold doc.
func (l *list) boundAt(doc uint32) points {
	if doc >= l.block.end {
		last, density := l.postings().BlockBound(doc, l.scorer.norm)
		l.block = blockBounds{end: min(last, blob.NoDoc-1) + 1, density: density, score: l.scorer.bound(density)}
	}
	return l.block.score
}

// fill gives what is left of one block.
func (l *list) fill(out *batch, first, last uint32, toBeat points) (next uint32) {
	switch {
	case l.ceiling() <= toBeat:
		return last + 1
	case !l.scorer.isScoring():
		return l.fillUnscored(out, first, last)
	}
	var futile uint32
	if toBeat > 0 {
		if first, futile = l.skip(first, last, toBeat); first > last {
			return first
		}
	}
	docs, next := l.read(first, last)
	if len(docs) == 0 {
		return next
	}
	_, freqs := l.opened.Block()
	if len(freqs) < len(docs) {
		return blob.NoDoc // the cursor has failed
	}
	if futile > 0 {
		docs, freqs = l.run.postingsAbove(futile, docs, freqs)
	}
	l.addAbove(out, toBeat, docs, freqs)
	return next
}

// addAbove appends the postings that score above toBeat.
func (l *list) addAbove(out *batch, toBeat points, docs, freqs []uint32) {
	had := len(out.docs)
	out.docs = append(out.docs, docs...)
	out.scores = resized(out.scores, len(out.docs))
	l.run.scoreAll(&l.scorer, out.scores[had:], l.term.Column, docs, freqs)
	if toBeat > 0 {
		out.truncate(had + keepAbove(out.docs[had:], out.scores[had:], toBeat))
	}
}

func (l *list) fillUnscored(out *batch, first, last uint32) (next uint32) {
	docs, next := l.read(first, last)
	out.addUnscored(docs)
	return next
}

// skip passes over the blocks, up to document last, in which no score exceeds
// toBeat. It returns where it stops, and the futile frequency of the block there.
func (l *list) skip(first, last uint32, toBeat points) (next, futile uint32) {
	for next = first; next <= last; next = min(l.block.end, last+1) {
		if l.boundAt(next) <= toBeat {
			continue
		}
		if l.scorer.isLinear {
			return next, l.scorer.futileFreq(toBeat, 0)
		}
		// Where lengths are alike, as in a column of keywords, a block can mostly
		// just tie. infino's rounded bounds do not show that, but they do show
		// that it has no higher frequency.
		shortest, longest := l.term.Column.LengthBounds(next, min(l.block.end-1, last))
		futile = l.scorer.futileFreq(toBeat, shortest)
		if l.block.density*boundSlack >= l.scorer.norm.Density(futile+1, longest) {
			break
		}
	}
	return next, futile
}

// read returns the documents from first to last, as far as one block has them.
func (l *list) read(first, last uint32) (docs []uint32, next uint32) {
	p := l.postings()
	if !p.Advance(first) {
		return nil, blob.NoDoc
	}
	docs = p.BlockDocs()
	if end := docs[len(docs)-1]; end <= last {
		return docs, end + 1
	}
	n, _ := slices.BinarySearch(docs, last+1)
	return docs[:n], docs[n]
}

func (l *list) probe(out *findings, in *batch, toBeat points) {
	r := l.run
	p := l.postings()
	if !l.scorer.isScoring() && r.hasBitSets(l.cost()) {
		l.probeBits(out, in.docs)
		return
	}
	places := resized(out.places, len(in.docs))
	r.freqs = resized(r.freqs, len(in.docs))
	found := 0
	for at := 0; at < len(in.docs); {
		if in.scores[at] < toBeat && l.scorer.isScoring() {
			if hopeful := l.passHopeless(in, at, toBeat); hopeful > at {
				at = hopeful
				continue
			}
		}
		if !p.Advance(in.docs[at]) {
			break
		}
		taken, n := intersect(places[found:], r.freqs[found:], in.docs, at, p.BlockDocs())
		at += taken
		if n > 0 && l.scorer.isScoring() && !pickFreqs(r.freqs[found:found+n], p) {
			break
		}
		found += n
	}
	out.places = places[:found]
	out.scores = resized(out.scores, found)
	l.scoreFindings(out, in)
}

// passHopeless goes on from a place of in, while one block cannot make hits of the documents.
// Its bound costs less than decoding it.
func (l *list) passHopeless(in *batch, at int, toBeat points) int {
	toBeat -= l.boundAt(in.docs[at])
	docs, scores, end := in.docs, in.scores[:len(in.docs)], l.block.end
	for at < len(docs) && docs[at] < end && scores[at] <= toBeat {
		at++
	}
	return at
}

// pickFreqs replaces places in the current block by the frequencies there.
func pickFreqs(places []uint32, p postings) (ok bool) {
	_, freqs := p.Block()
	if len(freqs) == 0 {
		return false
	}
	pick(places, freqs, places)
	return true
}

// scoreFindings takes their frequencies from the run.
func (l *list) scoreFindings(f *findings, in *batch) {
	if !l.scorer.isScoring() || len(f.places) == 0 {
		clear(f.scores)
		return
	}
	r := l.run
	r.docs = pick(resized(r.docs, len(f.places)), in.docs, f.places)
	r.scoreAll(&l.scorer, f.scores, l.term.Column, r.docs, r.freqs)
}

// lengthsOf is valid until the next call.
func (r *Run) lengthsOf(c *Column, docs []uint32) []uint32 {
	r.lengths = resized(r.lengths, len(docs))
	r.fail(c.Lengths(r.lengths, docs))
	return r.lengths
}

// postingsAbove copies those with more than a futile frequency.
func (r *Run) postingsAbove(futile uint32, docs, freqs []uint32) (keptDocs, keptFreqs []uint32) {
	r.docs, r.freqs = resized(r.docs, len(docs)), resized(r.freqs, len(docs))
	kept := copyFrequent(r.docs, r.freqs, docs, freqs, futile)
	return r.docs[:kept], r.freqs[:kept]
}
