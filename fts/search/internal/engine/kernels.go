package engine

// These are the plain twins of the assembly kernels.

// intersectPortable takes those of docs, from place first on, that are not past a block of
// up to 128. For each that the block has, it notes its place in docs and in the block. Both
// slices need room for all from first on.
func intersectPortable(inDocs, inBlock, docs []uint32, first int, block []uint32) (taken, found int) {
	at := 0
	for place := first; place < len(docs) && docs[place] <= block[len(block)-1]; place++ {
		for block[at] < docs[place] {
			at++
		}
		inDocs[found], inBlock[found] = uint32(place), uint32(at)
		if block[at] == docs[place] {
			found++
		}
		taken++
	}
	return taken, found
}

// scoreAllPortable sets each of scores.
func scoreAllPortable(s *scorer, scores []points, freqs, lengths []uint32) {
	for i := range scores {
		scores[i] = s.score(float64(freqs[i]), lengths[i])
	}
}

// keepAbovePortable moves the documents that exceed toBeat to the front, with their scores.
// It starts at place first, of which so many were kept before.
func keepAbovePortable(docs []uint32, scores []points, toBeat points, first, kept int) int {
	for i := first; i < len(docs); i++ {
		// A branch here would be mispredicted, so store first and count after.
		score := scores[i]
		docs[kept], scores[kept] = docs[i], score
		if score > toBeat {
			kept++
		}
	}
	return kept
}

// copyFrequentPortable copies the postings whose frequency exceeds a futile one.
func copyFrequentPortable(keptDocs, keptFreqs, docs, freqs []uint32, futile uint32) (kept int) {
	for i, doc := range docs {
		keptDocs[kept], keptFreqs[kept] = doc, freqs[i]
		if freqs[i] > futile {
			kept++
		}
	}
	return kept
}
