//go:build !purego

package gaps

import "github.com/ftsblob/ftsblob/internal/cpu"

// SumPicks takes a block of gaps, of which the first has the given number among those of the
// block of postings. It writes the positions of one pick after another, until one has other gaps
// or is malformed. It returns how many picks and positions those are, and the highest without its lift.
func SumPicks(dst, gaps *Padded, first uint32, p *Picks) (done, written int, highest uint32) {
	if cpu.Best >= cpu.AVX2 && len(p.Places) > 0 && len(p.Ends) > 0 {
		var widest uint32
		done, written, highest, widest = sumPicksAVX2(dst, gaps, first, &p.Freqs[:len(p.Ends)][0], p.Ends, p.Places, &p.Lifts[:len(p.Places)][0])
		const maxSafeGap = 1 << 24 // a block of which does not wrap
		if widest <= maxSafeGap {
			return done, written, highest
		}
	}
	return sumPicksPortable(dst, gaps, first, p)
}

//go:noescape
func sumPicksAVX2(dst, gaps *Padded, first uint32, freqs *uint32, ends, places []uint32, lifts *uint32) (done, written int, highest, widest uint32)
