//go:build !purego

package engine

import (
	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/posting"
)

// A vector holds this many documents, or scores.
const (
	docLanes   = 8
	scoreLanes = 4
)

var hasVectors = cpu.Best >= cpu.AVX2

func intersect(inDocs, inBlock, docs []uint32, first int, block []uint32) (taken, found int) {
	if !hasVectors || len(block) < docLanes || len(block) > posting.BlockSize || first >= len(docs) {
		return intersectPortable(inDocs, inBlock, docs, first, block)
	}
	last := len(docs) - 1 - first
	if docs[first] <= block[0] && (last == 0 || docs[first+1] > block[len(block)-1]) {
		// A cursor has found the place of the only one already.
		return intersectPortable(inDocs, inBlock, docs[:first+1], first, block)
	}
	_, _ = inDocs[last], inBlock[last] // the kernel checks no bounds
	return intersectAVX2(&inDocs[0], &inBlock[0], docs, first, block)
}

func scoreAll(s *scorer, scores []points, freqs, lengths []uint32) {
	n := len(scores)
	if !hasVectors || n < scoreLanes {
		scoreAllPortable(s, scores, freqs, lengths)
		return
	}
	scoreAllAVX2(scores, &freqs[:n][0], &lengths[:n][0], s.weight, s.k1, s.norm.Base, s.norm.Slope)
}

func keepAbove(docs []uint32, scores []points, toBeat points) (kept int) {
	var whole int
	if hasVectors && len(docs) >= scoreLanes {
		whole = len(docs) - len(docs)%scoreLanes
		kept = keepAboveAVX2(&docs[0], &scores[:whole][0], whole, toBeat)
	}
	return keepAbovePortable(docs, scores, toBeat, whole, kept)
}

func copyFrequent(keptDocs, keptFreqs, docs, freqs []uint32, futile uint32) (kept int) {
	var n int
	if hasVectors && len(docs) >= docLanes {
		n = len(docs) - len(docs)%docLanes
		kept = copyFrequentAVX2(&keptDocs[:n][0], &keptFreqs[:n][0], &docs[0], &freqs[:n][0], n, futile)
	}
	return kept + copyFrequentPortable(keptDocs[kept:], keptFreqs[kept:], docs[n:], freqs[n:], futile)
}

// otherLanes has, for each choice among eight lanes, those that were not chosen.
//
//nolint:unused // the assembly reads it
var otherLanes = func() (orders [1 << docLanes][docLanes]uint8) {
	for choice := range orders {
		order := orders[choice][:0]
		for lane := range uint8(docLanes) {
			if choice>>lane&1 == 0 {
				order = append(order, lane)
			}
		}
	}
	return orders
}()

// keptLanes has, for each choice among four lanes, the orders that move the chosen
// documents, and the halves of their scores, to the front.
//
//nolint:unused // the assembly reads it
var keptLanes = func() (orders [1 << scoreLanes]struct{ docs, scores [docLanes]uint32 }) {
	for choice := range orders {
		order, kept := &orders[choice], 0
		for lane := range uint32(scoreLanes) {
			if choice>>lane&1 == 1 {
				order.docs[kept], order.scores[2*kept], order.scores[2*kept+1] = lane, 2*lane, 2*lane+1
				kept++
			}
		}
	}
	return orders
}()

//go:noescape
func intersectAVX2(inDocs, inBlock *uint32, docs []uint32, first int, block []uint32) (taken, found int)

//go:noescape
func scoreAllAVX2(scores []points, freqs, lengths *uint32, weight, k1, base, slope float64)

//go:noescape
func keepAboveAVX2(docs *uint32, scores *points, n int, toBeat points) (kept int)

//go:noescape
func copyFrequentAVX2(keptDocs, keptFreqs, docs, freqs *uint32, n int, futile uint32) (kept int)
