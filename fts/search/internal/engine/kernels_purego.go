//go:build !amd64 || purego

package engine

func intersect(inDocs, inBlock, docs []uint32, first int, block []uint32) (taken, found int) {
	return intersectPortable(inDocs, inBlock, docs, first, block)
}

func scoreAll(s *scorer, scores []points, freqs, lengths []uint32) {
	scoreAllPortable(s, scores, freqs, lengths)
}

func keepAbove(docs []uint32, scores []points, toBeat points) (kept int) {
	return keepAbovePortable(docs, scores, toBeat, 0, 0)
}

func copyFrequent(keptDocs, keptFreqs, docs, freqs []uint32, futile uint32) (kept int) {
	return copyFrequentPortable(keptDocs, keptFreqs, docs, freqs, futile)
}
