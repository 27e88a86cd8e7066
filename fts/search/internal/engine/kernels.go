package engine

// intersect takes those of docs, from place first on, that are not past a block. For each
// that the block has, it notes its place in docs and in the block. Both slices need room
// for all that are taken.
func intersect(inDocs, inBlock, docs []uint32, first int, block []uint32) (taken, found int) {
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
