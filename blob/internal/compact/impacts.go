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
func bestDensity(coded []byte, n format.Norm) (best float64) {
	var freq, length uint32
	for len(coded) > 0 {
		freqStep, freqBytes := binary.Uvarint(coded)
		lengthStep, lengthBytes := binary.Uvarint(coded[max(freqBytes, 0):])
		if freqBytes <= 0 || lengthBytes <= 0 {
			return math.Inf(1)
		}
		freq += uint32(freqStep)
		length += uint32(lengthStep)
		if density := n.Density(freq, length); density > best {
			best = density
		}
		coded = coded[freqBytes+lengthBytes:]
	}
	return best
}
