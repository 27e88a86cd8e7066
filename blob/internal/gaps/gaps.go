// Package gaps turns the gaps between positions into positions, for many postings at a time.
//
// Its kernel has a plain twin here, and a form in assembly.
package gaps

import (
	"math"

	"github.com/ftsblob/ftsblob/posting"
)

// Room is the size of a block, and of what a kernel may touch past it.
const Room = posting.BlockSize + 8

// Padded holds up to a block of values.
type Padded = [Room]uint32

// Picks are some postings of a block of postings.
type Picks struct {
	// Freqs has all frequencies, and Ends their running sums.
	Freqs, Ends []uint32
	// Places pick from those. Lifts has what to add to the positions of each pick.
	Places, Lifts []uint32
}

// Sum fills dst with the positions that follow last, plus a lift. It returns the last
// without the lift, which may be more than a position can be.
func Sum(dst, gaps []uint32, last, lift uint32) (position uint64) {
	position = uint64(last)
	for i, gap := range gaps[:len(dst)] {
		position += uint64(gap)
		dst[i] = uint32(position) + lift
	}
	return position
}

func sumPicksPortable(dst, gaps *Padded, first uint32, p *Picks) (done, written int, highest uint32) {
	for i, place := range p.Places {
		freq := uint64(p.Freqs[place])
		at := uint64(p.Ends[place] - p.Freqs[place] - first)
		if max(at, uint64(written))+freq > posting.BlockSize {
			return i, written, highest
		}
		last := Sum(dst[written:][:freq], gaps[at:], 0, p.Lifts[i])
		if last > math.MaxUint32 {
			return i, written, highest
		}
		written += int(freq)
		highest = max(highest, uint32(last))
	}
	return len(p.Places), written, highest
}
