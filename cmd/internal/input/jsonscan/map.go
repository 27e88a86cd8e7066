package jsonscan

import (
	"encoding/binary"
	"math/bits"
)

// Map takes the members of an object whose keys are data, and so must not become fields.
// As with Visit, it may have been called by a Scan that then fails.
type Map interface {
	// AddCounts takes members that are spelled the usual way. Their keys are in data, which
	// has at least KeyPadding bytes from the start of each.
	AddCounts(data []byte, counts []Count)
	// AddMember takes any other, as it is spelled.
	AddMember(key Value, value []byte)
	// AddOther takes a value that is no object, as it is spelled.
	AddOther(value []byte)
}

// Count is a member that is spelled the usual way: a key of up to 16 bytes without escapes, a
// colon, up to seven digits and a comma, with at most a space after the colon and the comma.
type Count struct {
	KeyStart, KeyEnd int
	Value            uint32
}

// KeyPadding lets a short key be loaded as two whole words.
const KeyPadding = 2 * wordBytes

const countsAtOnce = 128

// ScanMap is Scan for a value that goes to s.Map.
func (s *Scanner) ScanMap(data []byte) (length int, err error) {
	s.data = data
	s.err = nil
	length = s.mapValue(0, 0)
	return length, s.err
}

func (s *Scanner) mapValue(i, depth int) int {
	if s.at(i) != '{' {
		end := s.value(i, nil, depth)
		if s.err == nil {
			s.Map.AddOther(s.data[i:end])
		}
		return end
	}
	i = s.space(i + 1)
	if s.at(i) == '}' {
		return i + 1
	}
	for {
		i = s.mapMember(s.space(s.takeCounts(i)), depth+1)
		if s.err != nil {
			return i
		}
		switch i = s.space(i); s.at(i) {
		case ',':
			i = s.space(i + 1)
		case '}':
			return i + 1
		default:
			return s.fail(i, "a comma or }")
		}
	}
}

func (s *Scanner) mapMember(i, depth int) int {
	if s.at(i) != '"' {
		return s.fail(i, "a key in double quotes")
	}
	i, key := s.quoted(i)
	if s.err != nil {
		return i
	}
	if i = s.space(i); s.at(i) != ':' {
		return s.fail(i, "a colon")
	}
	start := s.space(i + 1)
	end := s.value(start, nil, depth)
	if s.err == nil {
		s.Map.AddMember(key, s.data[start:end])
	}
	return end
}

// takeCounts hands over all Counts in a row from i on.
func (s *Scanner) takeCounts(i int) int {
	if s.counts == nil {
		s.counts = new([countsAtOnce]Count)
	}
	for n := countsAtOnce; n == countsAtOnce; {
		if n, i = readCounts(s.counts, s.data, i); n > 0 {
			s.Map.AddCounts(s.data, s.counts[:n])
		}
	}
	return i
}

// readCounts returns how many it found, and the offset after them. The lengths of a key and
// of a number are coin tosses, so it takes no branch on them.
func readCounts(counts *[countsAtOnce]Count, data []byte, i int) (n, next int) {
	// A member is read from a window, which has room for all but long keys.
	const windowBytes = 32
	for ; n < len(counts) && i < len(data)-windowBytes && data[i] == '"'; n++ {
		window := (*[windowBytes]byte)(data[i+1:])
		low := bits.TrailingZeros64(flagSpecial(binary.LittleEndian.Uint64(window[:]))) / 8
		high := bits.TrailingZeros64(flagSpecial(binary.LittleEndian.Uint64(window[wordBytes:]))) / 8
		at := low + high&-(low/wordBytes)
		if window[at] != '"' || window[at+1] != ':' {
			break
		}
		keyEnd := i + 1 + at
		if at += len(`":`); window[at] == ' ' {
			at++
		}
		word := binary.LittleEndian.Uint64(window[at:]) ^ ones*'0'
		digits := bits.TrailingZeros64((word+ones*(0x80-10)|word)&highBits) / 8
		hasLeadingZero := byte(word) == 0 && digits > 1
		if at += digits; digits%wordBytes == 0 || window[at] != ',' || hasLeadingZero {
			break
		}
		if window[at+1] == ' ' {
			at++
		}
		counts[n] = Count{i + 1, keyEnd, joinDigits(word << (8 * (wordBytes - digits) & 63))}
		i += len(`",`) + at
	}
	return n, i
}

// joinDigits takes eight values from 0 to 9, the highest place in the lowest byte.
func joinDigits(word uint64) uint32 {
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return uint32(word*10000 + word>>32)
}
