package engine

import (
	"math/bits"
	"slices"
)

// batch is documents in ascending order, with their scores so far.
type batch struct {
	docs   []uint32
	scores []points
	// votes counts the optional clauses that each has matched. It is empty where
	// nobody asks.
	votes []uint16
}

func (b *batch) reset() {
	b.docs = b.docs[:0]
	b.scores = b.scores[:0]
	b.votes = b.votes[:0]
}

func (b *batch) add(doc uint32, score points) {
	b.docs = append(b.docs, doc)
	b.scores = append(b.scores, score)
}

func (b *batch) addUnscored(docs []uint32) {
	b.docs = append(b.docs, docs...)
	b.scores = append(b.scores, make([]points, len(docs))...)
}

func (b *batch) addAll(other *batch) {
	b.docs = append(b.docs, other.docs...)
	b.scores = append(b.scores, other.scores...)
}

// setVotes gives each document the same number.
func (b *batch) setVotes(votes uint16) {
	b.votes = resized(b.votes, len(b.docs))
	for i := range b.votes {
		b.votes[i] = votes
	}
}

func (b *batch) move(to, from int) {
	b.docs[to], b.scores[to] = b.docs[from], b.scores[from]
	if len(b.votes) > 0 {
		b.votes[to] = b.votes[from]
	}
}

func (b *batch) truncate(n int) {
	b.docs = b.docs[:n]
	b.scores = b.scores[:n]
	b.votes = b.votes[:min(n, len(b.votes))]
}

// keepAbove drops the documents that do not exceed toBeat.
func (b *batch) keepAbove(toBeat points) {
	if toBeat < 0 {
		return
	}
	if len(b.votes) == 0 {
		b.truncate(keepAbove(b.docs, b.scores, toBeat))
		return
	}
	kept := 0
	for i, score := range b.scores {
		b.move(kept, i)
		if score > toBeat {
			kept++
		}
	}
	b.truncate(kept)
}

// keepVoted drops the documents with too few votes.
func (b *batch) keepVoted(least int) {
	kept := 0
	for i, votes := range b.votes {
		b.move(kept, i)
		if int(votes) >= least {
			kept++
		}
	}
	b.truncate(kept)
}

// findings are those documents of a batch that a clause matches, and what it adds to each.
type findings struct {
	places []uint32
	scores []points
}

func (f *findings) reset() {
	f.places = f.places[:0]
	f.scores = f.scores[:0]
}

func (f *findings) add(place int, score points) {
	f.places = append(f.places, uint32(place))
	f.scores = append(f.scores, score)
}

// require keeps only what was found.
func (b *batch) require(f *findings) {
	docs, scores, added := b.docs, b.scores, f.scores[:len(f.places)]
	for i, place := range f.places {
		docs[i], scores[i] = docs[place], scores[place]+added[i]
	}
	if len(b.votes) > 0 {
		pick(b.votes, b.votes, f.places)
	}
	b.truncate(len(f.places))
}

// reward adds scores and votes to what was found.
func (b *batch) reward(f *findings) {
	scores, added := b.scores, f.scores[:len(f.places)]
	for i, place := range f.places {
		scores[place] += added[i]
	}
	if len(b.votes) > 0 {
		for _, place := range f.places {
			b.votes[place]++
		}
	}
}

// exclude drops what was found.
func (b *batch) exclude(f *findings) {
	if len(f.places) == 0 {
		return
	}
	for _, place := range f.places {
		b.scores[place] = noMatch
	}
	kept := 0
	for i, score := range b.scores {
		b.move(kept, i)
		if score != noMatch {
			kept++
		}
	}
	b.truncate(kept)
}

// unite sets b to the documents of two others, and adds up the scores of those in both.
func (b *batch) unite(x, y *batch) {
	docs := resized(b.docs, len(x.docs)+len(y.docs))
	scores := resized(b.scores, len(docs))
	xDocs, xScores, yDocs, yScores := x.docs, x.scores[:len(x.docs)], y.docs, y.scores[:len(y.docs)]
	var n, i, j int
	for ; i < len(xDocs) && j < len(yDocs); n++ {
		// Masks, since the order of two lists is as good as random.
		xDoc, yDoc := int64(xDocs[i]), int64(yDocs[j])
		takesX, takesY := (xDoc-yDoc-1)>>63, (yDoc-xDoc-1)>>63
		docs[n] = uint32(min(xDoc, yDoc))
		scores[n] = xScores[i]&points(takesX) + yScores[j]&points(takesY)
		i -= int(takesX)
		j -= int(takesY)
	}
	b.docs = append(append(docs[:n], xDocs[i:]...), yDocs[j:]...)
	b.scores = append(append(scores[:n], xScores[i:]...), yScores[j:]...)
}

// tallyDocs is the most documents that are added up together. Their sums fit the CPU's
// first cache.
const tallyDocs = 2048

// tally adds up what several clauses give, by distance from a first document. It is all
// zero between uses.
type tally struct {
	sums    [tallyDocs]points
	votes   [tallyDocs]uint16
	touched [tallyDocs / 64]uint64
}

func (t *tally) add(b *batch, first uint32) {
	scores := b.scores[:len(b.docs)]
	for i, doc := range b.docs {
		at := (doc - first) % tallyDocs
		t.sums[at] += scores[i]
		t.votes[at]++
		t.touched[at/64] |= 1 << (at % 64)
	}
}

// drain moves the documents that exceed toBeat to an empty batch.
func (t *tally) drain(out *batch, first uint32, toBeat points) {
	docs, scores, votes := resized(out.docs, tallyDocs), resized(out.scores, tallyDocs), resized(out.votes, tallyDocs)
	var kept uint
	for i, word := range &t.touched {
		for ; word != 0; word &= word - 1 {
			at := uint32(64*i+bits.TrailingZeros64(word)) % tallyDocs
			docs[kept%tallyDocs], scores[kept%tallyDocs], votes[kept%tallyDocs] = first+at, t.sums[at], t.votes[at]
			if t.sums[at] > toBeat {
				kept++
			}
			t.sums[at], t.votes[at] = 0, 0
		}
	}
	clear(t.touched[:])
	out.docs, out.scores, out.votes = docs[:kept], scores[:kept], votes[:kept]
}

// resized returns n values, of which those that s had are the same.
func resized[T any](s []T, n int) []T {
	if n > cap(s) {
		s = slices.Grow(s, n-len(s))
	}
	return s[:n]
}

// pick copies the values at some places to the front of dst, which may be either of the others.
func pick[T any](dst, values []T, places []uint32) []T {
	dst = dst[:len(places)]
	for i, place := range places {
		dst[i] = values[place]
	}
	return dst
}
