package compact

import (
	"encoding/binary"
	"math"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

// Impacts are varints:
//
//	their size in bytes
//	for each impact: its frequency and its length, each less that of the one before

func appendImpacts(dst []byte, impacts []posting.Impact) []byte {
	var buf [posting.MaxImpacts * 2 * binary.MaxVarintLen32]byte
	var prev posting.Impact
	coded := buf[:0]
	for _, impact := range impacts {
		coded = appendNumber(coded, impact.Freq-prev.Freq)
		coded = appendNumber(coded, impact.Length-prev.Length)
		prev = impact
	}
	return appendCounted(dst, coded)
}

// readImpacts takes them without their size, as bestDensity does.
func readImpacts(dst []posting.Impact, coded []byte) ([]posting.Impact, bool) {
	f := fields{rest: coded}
	var prev posting.Impact
	for len(f.rest) > 0 {
		impact := posting.Impact{Freq: prev.Freq + f.uint32(), Length: prev.Length + f.uint32()}
		if impact.Freq <= prev.Freq || impact.Length <= prev.Length {
			return nil, false
		}
		dst = append(dst, impact)
		prev = impact
	}
	return dst, len(coded) > 0 && !f.bad
}

// bestDensity is hot in every search, which is why it does without fields.
func bestDensity(coded []byte, n format.Norm) float64 {
	var freq, length uint32
	var bestBits uint64
	for at := 0; at < len(coded); {
		var freqStep, lengthStep uint64
		if at+1 < len(coded) && coded[at]|coded[at+1] < 0x80 {
			freqStep, lengthStep, at = uint64(coded[at]), uint64(coded[at+1]), at+2
		} else {
			freqStep, at = uvarintAt(coded, at)
			lengthStep, at = uvarintAt(coded, at)
		}
		if at > len(coded) {
			return math.Inf(1)
		}
		freq += uint32(freqStep)
		length += uint32(lengthStep)
		// Densities are not negative, so their bits are in their order. Those need no branch.
		bestBits = max(bestBits, math.Float64bits(n.Density(freq, length)))
	}
	return math.Float64frombits(bestBits)
}
