package poslog

// scatterPortable gives tokens the position first and those that follow it. Each goes
// where the slot of its term says, and moves that slot on.
func scatterPortable(positions, terms, slots []uint32, first uint32) {
	for i, term := range terms {
		at := slots[term]
		slots[term] = at + 1
		positions[at] = first + uint32(i)
	}
}
