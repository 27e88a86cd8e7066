// Package jsonscan checks JSON records and visits their values in place, in one
// pass and with no allocation.
//
// A [Scanner] is given the bytes from the start of a record. It calls Visit with each
// [Value], which points into those bytes, and with its [Field], which is the same for
// the same path in all records, so that the caller need not look a key up.
//
// BenchmarkScan compares it with the fastest libraries. It stays our own because it
// is ahead of those that check syntax too, and because it must take the NaN and
// Infinity that Python writes, and tell a record that is cut short from a wrong one.
package jsonscan

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"unicode/utf8"
)

// MaxDepth is how deep objects and arrays may nest.
const MaxDepth = 1000

var (
	// ErrIncomplete means that the data ends inside the value.
	ErrIncomplete = errors.New("the JSON ends in the middle of a record")
	// ErrTooDeep means that the value nests deeper than MaxDepth.
	ErrTooDeep = fmt.Errorf("the JSON nests deeper than the limit of %d levels", MaxDepth)
)

// Scanner scans one value at a time, and remembers the fields it has met.
type Scanner struct {
	// Visit, if set, gets each value inside a top-level object, in order. It may
	// have been called by a Scan that then fails.
	Visit func(*Field, Value)
	// Map, if set before the first Scan, takes the values of the field at MapPath. Visit
	// gets an Empty value for each.
	Map     Map
	MapPath string

	root       Field
	treeBytes  int
	overflowed bool
	frozen     bool // the tree is shared, and must not change

	data      []byte
	err       error
	multiline bool
	counts    *[countsAtOnce]Count // nil until there is a map
}

// Scan checks the value that starts data, and returns its length. After a syntax
// error, the length is the offset of the error.
func (s *Scanner) Scan(data []byte) (length int, err error) {
	s.data = data
	s.err = nil
	s.multiline = false
	var root *Field
	if s.Visit != nil && s.at(0) == '{' {
		root = &s.root
	}
	length = s.value(0, root, 0)
	if s.err == nil && length == len(data) && isDigit(data[length-1]) {
		return length, ErrIncomplete // more digits may follow
	}
	return length, s.err
}

// Multiline reports whether the last value spans lines.
func (s *Scanner) Multiline() bool { return s.multiline }

// The methods below take an offset into s.data and return the offset after what
// they scanned, or that of the error they set. A nil field is not visited.

func (s *Scanner) value(i int, field *Field, depth int) int {
	start := i
	if field != nil && field.isMap {
		i = s.mapValue(i, depth)
		s.visit(field, Value{})
		return i
	}
	var value Value
	switch s.at(i) {
	case '"':
		i, value = s.quoted(i)
	case '{':
		return s.object(i, field, depth+1)
	case '[':
		return s.array(i, field, depth+1)
	case 'n':
		i = s.word(i, "null")
	default:
		i = s.literal(i)
		value = Value{Literal, s.data[start:i]}
	}
	s.visit(field, value)
	return i
}

func (s *Scanner) visit(field *Field, value Value) {
	if field != nil && field != &s.root && s.err == nil {
		s.Visit(field, value)
	}
}

func (s *Scanner) object(i int, parent *Field, depth int) int {
	if depth > MaxDepth {
		s.err = ErrTooDeep
		return i
	}
	i = s.space(i + 1)
	if s.at(i) == '}' {
		s.visit(parent, Value{})
		return i + 1
	}
	var field *Field
	for {
		if s.at(i) != '"' {
			return s.fail(i, "a key in double quotes")
		}
		var key Value
		i, key = s.quoted(i)
		if s.err != nil {
			return i
		}
		if parent != nil {
			field = s.child(parent, field, key)
		}
		i = s.space(i)
		if s.at(i) != ':' {
			return s.fail(i, "a colon")
		}
		i = s.value(s.space(i+1), field, depth)
		if s.err != nil {
			return i
		}
		i = s.space(i)
		switch s.at(i) {
		case ',':
			i = s.space(i + 1)
		case '}':
			return i + 1
		default:
			return s.fail(i, "a comma or }")
		}
	}
}

func (s *Scanner) array(i int, field *Field, depth int) int {
	if depth > MaxDepth {
		s.err = ErrTooDeep
		return i
	}
	i = s.space(i + 1)
	if s.at(i) == ']' {
		s.visit(field, Value{})
		return i + 1
	}
	for {
		i = s.value(i, field, depth)
		if s.err != nil {
			return i
		}
		i = s.space(i)
		switch s.at(i) {
		case ',':
			i = s.space(i + 1)
		case ']':
			return i + 1
		default:
			return s.fail(i, "a comma or ]")
		}
	}
}

func (s *Scanner) quoted(i int) (int, Value) {
	start := i + 1
	kind := String
	i = start
	for s.err == nil {
		i = skipPlain(s.data, i)
		switch s.at(i) {
		case '"':
			return i + 1, Value{kind, s.data[start:i]}
		case '\\':
			i = s.escape(i)
			kind = EscapedString
		default:
			s.fail(i, "a closing quote or an escape")
		}
	}
	return i, Value{}
}

const (
	wordBytes = 8
	ones      = 0x0101010101010101
	highBits  = 0x8080808080808080
)

// flagSpecial sets the high bit of a word's first quote, backslash or control byte. A
// borrow can only flag bytes after that one.
func flagSpecial(word uint64) uint64 {
	// Swapping the quote with the space puts it next to the control bytes.
	quoteOrControl := (word ^ ones*('"'^' ')) - ones*(' '+1)
	backslash := (word ^ ones*'\\') - ones
	return (quoteOrControl | backslash) &^ word & highBits
}

// skipPlain returns the offset of the next quote, backslash or control byte. It
// tests eight bytes at a time.
func skipPlain(data []byte, i int) int {
	for ; i <= len(data)-wordBytes; i += wordBytes {
		if found := flagSpecial(binary.LittleEndian.Uint64(data[i : i+wordBytes])); found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	for i < len(data) && data[i] >= ' ' && data[i] != '"' && data[i] != '\\' {
		i++
	}
	return i
}

func (s *Scanner) escape(i int) int {
	if shortEscapes[s.at(i+1)] != 0 {
		return i + 2
	}
	if s.at(i+1) != 'u' {
		return s.fail(i+1, "an escape after the backslash")
	}
	for digit := i + 2; digit < i+unicodeEscapeBytes; digit++ {
		if hexDigit(s.at(digit)) < 0 {
			return s.fail(digit, `four hex digits after \u`)
		}
	}
	return i + unicodeEscapeBytes
}

// literal also takes NaN and Infinity, which are no JSON, but Python writes them.
func (s *Scanner) literal(i int) int {
	switch first := s.at(i); {
	case first == 't':
		return s.word(i, "true")
	case first == 'f':
		return s.word(i, "false")
	case first == 'N':
		return s.word(i, "NaN")
	case first == 'I':
		return s.word(i, "Infinity")
	case first == '-' && s.at(i+1) == 'I':
		return s.word(i, "-Infinity")
	}
	return s.number(i)
}

func (s *Scanner) number(i int) int {
	if s.at(i) == '-' {
		i++
	} else if !isDigit(s.at(i)) {
		return s.fail(i, "a value")
	}
	if s.at(i) == '0' {
		i++
	} else {
		i = s.digits(i)
	}
	if s.err == nil && s.at(i) == '.' {
		i = s.digits(i + 1)
	}
	if s.err == nil && lower(s.at(i)) == 'e' {
		i++
		if s.at(i) == '+' || s.at(i) == '-' {
			i++
		}
		i = s.digits(i)
	}
	return i
}

func (s *Scanner) digits(i int) int {
	if !isDigit(s.at(i)) {
		return s.fail(i, "a digit")
	}
	for isDigit(s.at(i)) {
		i++
	}
	return i
}

func (s *Scanner) word(i int, word string) int {
	for n := range len(word) {
		if s.at(i+n) != word[n] {
			return s.fail(i+n, "the rest of "+word)
		}
	}
	return i + len(word)
}

func (s *Scanner) space(i int) int {
	for ; ; i++ {
		switch s.at(i) {
		case '\n', '\r':
			s.multiline = true
		case ' ', '\t':
		default:
			return i
		}
	}
}

// at returns 0 past the end, which no rule accepts.
func (s *Scanner) at(i int) byte {
	if uint(i) < uint(len(s.data)) {
		return s.data[i]
	}
	return 0
}

func (s *Scanner) fail(i int, expected string) int {
	if i >= len(s.data) {
		s.err = ErrIncomplete
		return i
	}
	found, _ := utf8.DecodeRune(s.data[i:])
	s.err = fmt.Errorf("invalid JSON: expected %s, found %q", expected, found)
	return i
}
