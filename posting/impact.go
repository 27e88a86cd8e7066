package posting

import (
	"math"
	"math/bits"
)

// Impact is a term frequency with the length of a document.
//
// BM25 grows with freq / (base + slope x length), where base and slope, neither
// negative, follow from b and the average length. A set of impacts bounds some
// postings if, whatever base and slope are, that ratio is at least as high for
// one of the impacts as for any of the postings.
type Impact struct{ Freq, Length uint32 }

// MaxImpacts is the most impacts that a Bound gives.
const MaxImpacts = 32

// Bound gathers postings and finds a few impacts that bound them. Call Reset
// before its first use. It is not safe for concurrent use.
type Bound struct {
	// Postings of like frequency share a class, of which only the highest
	// frequency and the shortest length are kept.
	freqs, lengths [MaxImpacts]uint32
}

// freqClass has a class for each frequency up to 15, and four for each doubling above.
var freqClass = func() (classes [math.MaxUint8 + 1]uint8) {
	const (
		exact     = 16
		perOctave = 4
	)
	for freq := range classes {
		if freq < exact {
			classes[freq] = uint8(freq)
			continue
		}
		octave := bits.Len(uint(freq/exact)) - 1
		octaveStart := exact << octave
		classWidth := octaveStart / perOctave
		classes[freq] = uint8(exact + perOctave*octave + (freq-octaveStart)/classWidth)
	}
	return classes
}()

// Reset forgets all postings.
func (b *Bound) Reset() {
	for class := range b.lengths {
		b.freqs[class], b.lengths[class] = 0, math.MaxUint32
	}
}

// Add takes in one posting.
func (b *Bound) Add(freq, length uint32) {
	class := freqClass[min(freq, math.MaxUint8)] % MaxImpacts
	if freq > b.freqs[class] || length < b.lengths[class] { // seldom, after the first few
		b.freqs[class] = max(b.freqs[class], freq)
		b.lengths[class] = min(b.lengths[class], length)
	}
}

// AddAll takes in many postings.
func (b *Bound) AddAll(freqs, lengths []uint32) {
	lengths = lengths[:len(freqs)]
	for i, freq := range freqs {
		b.Add(freq, lengths[i])
	}
}

// AppendImpacts appends the impacts, in ascending order of both frequency and
// length. They are the upper convex hull of the postings, from the one with the
// best freq / length to the one with the highest freq.
func (b *Bound) AppendImpacts(dst []Impact) []Impact {
	start := len(dst)
	for class, freq := range b.freqs {
		if freq == 0 {
			continue
		}
		next := Impact{freq, b.lengths[class]}
		for len(dst) > start {
			var before Impact // the origin, for the first
			if len(dst) > start+1 {
				before = dst[len(dst)-2]
			}
			if !hidden(before, dst[len(dst)-1], next) {
				break
			}
			dst = dst[:len(dst)-1]
		}
		dst = append(dst, next)
	}
	return dst
}

// hidden reports whether b can never score best, between a and c. An impact on
// the line from a to c stays: it can tie, and rounding may then favour it.
func hidden(a, b, c Impact) bool {
	return c.Length <= b.Length ||
		uint64(b.Freq-a.Freq)*uint64(c.Length-a.Length) < uint64(c.Freq-a.Freq)*uint64(b.Length-a.Length)
}

// Covers reports whether impacts, as AppendImpacts orders them, bound a posting.
func Covers(impacts []Impact, p Impact) bool {
	var a Impact
	for _, b := range impacts {
		if p.Length < b.Length {
			return p.Freq <= a.Freq ||
				uint64(p.Freq-a.Freq)*uint64(b.Length-a.Length) <= uint64(b.Freq-a.Freq)*uint64(p.Length-a.Length)
		}
		a = b
	}
	return p.Freq <= a.Freq
}
