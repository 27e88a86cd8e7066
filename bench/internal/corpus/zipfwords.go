package corpus

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// guideBits is how many of a draw's top bits pick the rank at which its search starts.
const guideBits = 16

// zipfWords draws the word of rank r with a weight of 1/(r+1). rand.Zipf cannot: it needs an
// exponent above 1.
type zipfWords struct {
	words []string
	upTo  []uint32 // the largest draw that gives each rank
	guide []int32  // the rank of the smallest draw with the given top bits
}

func newZipfWords(terms int) *zipfWords {
	z := &zipfWords{guide: make([]int32, 1<<guideBits)}
	var total, sum float64
	for rank := range terms {
		total += 1 / float64(rank+1)
	}
	for rank := range terms {
		sum += 1 / float64(rank+1)
		z.words = append(z.words, fmt.Sprintf("term%05d", rank))
		z.upTo = append(z.upTo, uint32(sum/total*math.MaxUint32))
	}
	for top := 1; top < len(z.guide); top++ {
		z.guide[top] = z.rankFrom(z.guide[top-1], uint32(top)<<(32-guideBits))
	}
	return z
}

func (z *zipfWords) rankFrom(rank int32, draw uint32) int32 {
	for z.upTo[rank] < draw {
		rank++
	}
	return rank
}

// draw returns a rank.
func (z *zipfWords) draw(rng *rand.PCG) int32 {
	draw := uint32(rng.Uint64() >> 32)
	return z.rankFrom(z.guide[draw>>(32-guideBits)], draw)
}

// appendWords appends n words with spaces between them.
func (z *zipfWords) appendWords(line []byte, n int, rng *rand.PCG) []byte {
	for i := range n {
		if i > 0 {
			line = append(line, ' ')
		}
		line = append(line, z.words[z.draw(rng)]...)
	}
	return line
}
