package jsonscan

import (
	"encoding/binary"
	"math/bits"
)

// This file has the quick way through an object that maps many keys to counts.

// Count is a member that is spelled the usual way: a key without escapes, a colon, up to
// seven digits and a comma, with at most a space after the colon and after the comma.
type Count struct {
	Key   []byte
	Value uint32
}

// countAt returns the member at i and the offset after it, which is 0 if that is no Count.
func countAt(data []byte, i int) (count Count, next int) {
	const (
		wordBytes = 8
		ones      = 0x0101010101010101
		lookAhead = len(`": `) + wordBytes + len(" ")
	)
	end := skipPlain(data, i+1)
	if end > len(data)-lookAhead || data[i] != '"' || data[end] != '"' || data[end+1] != ':' {
		return Count{}, 0
	}
	start := end + len(`":`)
	if data[start] == ' ' {
		start++
	}
	// How many digits there are is a coin toss, so they are found and joined without a branch.
	word := binary.LittleEndian.Uint64(data[start:]) ^ ones*'0'
	digits := bits.TrailingZeros64((word+ones*(0x80-10)|word)&(ones*0x80)) / 8
	next = start + digits
	if digits == 0 || digits == wordBytes || data[next] != ',' || data[start] == '0' && digits > 1 {
		return Count{}, 0
	}
	if next++; data[next] == ' ' {
		next++
	}
	return Count{data[i+1 : end], joinDigits(word << (8 * (wordBytes - digits) & 63))}, next
}

// joinDigits takes eight values from 0 to 9, the highest place in the lowest byte.
func joinDigits(word uint64) uint32 {
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return uint32(word*10000 + word>>32)
}

// passCounts returns the offset after all Counts that start at i.
func (s *Scanner) passCounts(i int) int {
	for {
		_, next := countAt(s.data, i)
		if next == 0 {
			return s.space(i)
		}
		i = next
	}
}

// Members reads an object whose syntax has been checked, with no allocation.
type Members struct {
	scanner Scanner
	at      int
}

// MembersOf starts at the first member of an object.
func MembersOf(object []byte) Members { return Members{Scanner{data: object}, len("{")} }

// NextCount takes the next member if that is a Count.
func (m *Members) NextCount() (count Count, ok bool) {
	count, next := countAt(m.scanner.data, m.at)
	m.at = max(m.at, next)
	return count, next > 0
}

// Next takes the next member of any kind, as it is spelled.
func (m *Members) Next() (key Value, value []byte, ok bool) {
	s := &m.scanner
	i := s.space(m.at)
	if s.at(i) != '"' {
		return Value{}, nil, false
	}
	i, key = s.quoted(i)
	start := s.space(s.space(i) + len(":"))
	end := s.value(start, nil, 1)
	m.at = s.space(s.space(end) + len(","))
	return key, s.data[start:end], true
}
