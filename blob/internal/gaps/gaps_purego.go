//go:build !amd64 || purego

package gaps

// SumPicks takes a block of gaps, of which the first has the given number among those of the
// block of postings. It writes the positions of one pick after another, until one has other gaps
// or is malformed. It returns how many picks and positions those are, and the highest without its lift.
func SumPicks(dst, gaps *Padded, first uint32, p *Picks) (done, written int, highest uint32) {
	return sumPicksPortable(dst, gaps, first, p)
}
