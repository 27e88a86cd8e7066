package engine

// probeBits is probe for a dense list that gives no scores. It decodes none of its bit sets.
func (l *list) probeBits(out *findings, docs []uint32) {
	places := resized(out.places, len(docs))
	found := 0
	for place, doc := range docs {
		if doc >= l.marked.end {
			l.marked.load(l.opened, doc)
		}
		places[found] = uint32(place)
		found += l.marked.count(doc)
	}
	out.places = places[:found]
	out.scores = resized(out.scores, found)
	clear(out.scores)
}

// markedBlock is the documents of one block of a list, from document first up to end.
type markedBlock struct {
	first, end uint32
	// marks has room for a bit set on either side of a document.
	marks [2 * bitSetReach / 64]uint64
}

// bitSetReach is more documents than a block spans if it is stored as a bit set.
const bitSetReach = 640

func (m *markedBlock) load(p postings, doc uint32) {
	clear(m.marks[:])
	m.first = doc - min(doc, bitSetReach)
	m.end = p.MarkBlock(m.marks[:], m.first, doc)
}

// count returns 1 if the block has doc, and else 0.
func (m *markedBlock) count(doc uint32) int {
	if word := int((doc - m.first) / 64); word < len(m.marks) {
		return int(m.marks[word] >> ((doc - m.first) % 64) & 1)
	}
	return 0
}
