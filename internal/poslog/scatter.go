package poslog

// scatterPortable gives tokens the position first and those that follow it. Each goes
// where the slot of its term says, and moves that slot on. It overwrites terms.
//
// It takes two passes. In one, each load of a slot would wait to learn where the
// position before it goes.
func scatterPortable(positions, terms, slots []uint32, first uint32) {
	targets := terms
	for i, term := range terms {
		targets[i] = slots[term]
		slots[term]++
	}
	for i, target := range targets {
		positions[target] = first + uint32(i)
	}
}
