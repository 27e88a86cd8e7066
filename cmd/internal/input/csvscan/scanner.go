// Package csvscan splits the rows of a delimited table in place, with no allocation.
//
// A [Scanner] of some [Dialect] is given the bytes from the start of a row, and leaves
// a [Field] for each part of it, which points into those bytes.
//
// BenchmarkScan compares it with encoding/csv, which cannot take its place: that
// reads rows that end in a lone CR as one, cannot take all quotes as text, and
// either refuses a stray quote or lets it swallow the rows that follow.
package csvscan

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
)

// MaxFields is how many fields a row may have.
const MaxFields = 1 << 16

var (
	// ErrIncomplete means that more data is needed to see the row's end.
	ErrIncomplete = errors.New("the row is not complete")
	// ErrOpenQuote means that a field starts with a quote that nothing closes.
	ErrOpenQuote = errors.New("a field starts with a quote that is not closed")
	// ErrTooWide means that a row has more than MaxFields fields.
	ErrTooWide = fmt.Errorf("the row has more fields than the limit of %d", MaxFields)
)

// Quoting says what a double quote at the start of a field means.
type Quoting uint8

// The kinds of quoting.
const (
	// Quoted fields may hold delimiters, line breaks and doubled quotes.
	Quoted Quoting = iota
	// MaybeQuoted is Quoted, but a quote that nothing closes is text.
	MaybeQuoted
	// Unquoted makes every quote text.
	Unquoted
)

// Dialect is how a table is written.
type Dialect struct {
	Delimiter byte
	Quoting   Quoting
	// Padded tables have spaces after each delimiter.
	Padded   bool
	Escaping Escaping
}

// Field is a part of a row, without the quotes around it.
type Field struct {
	Raw         []byte
	Quoted      bool
	escaped     bool // Raw holds a doubled quote or a CR
	backslashes bool // they start escapes in Raw
}

// Text returns the field's text, with escapes and doubled quotes undone, and line breaks as LF.
// It overwrites Raw, so it may be called only once.
func (f *Field) Text() []byte {
	if !f.backslashes && !f.escaped {
		return f.Raw
	}
	f.Raw = UnifyLineEnds(f.Raw)
	return f.ExactText()
}

// ExactText is Text with the line breaks as they are.
func (f *Field) ExactText() []byte {
	switch {
	case f.backslashes:
		return f.unescaped()
	case !f.escaped:
		return f.Raw
	}
	return collapse(f.Raw, '"', '"')
}

// UnifyLineEnds turns CRLF and CR into LF, in place.
func UnifyLineEnds(text []byte) []byte { return collapse(text, '\r', '\n') }

// collapse replaces each first, along with a second that follows it, by one second.
func collapse(text []byte, first, second byte) []byte {
	i := bytes.IndexByte(text, first)
	if i < 0 {
		return text
	}
	done := text[:0]
	rest := text
	for i >= 0 {
		done = append(done, rest[:i]...)
		done = append(done, second)
		rest = rest[i+1:]
		if len(rest) > 0 && rest[0] == second {
			rest = rest[1:]
		}
		i = bytes.IndexByte(rest, first)
	}
	return append(done, rest...)
}

// Scanner scans one row at a time.
type Scanner struct {
	Dialect
	// Width is the number of fields that a row should have, or 0 if unknown. It
	// decides between the ways to read a field with stray quotes.
	Width int
	// Fields is the last row.
	Fields []Field
	// Lines is the number of lines that the last row spans.
	Lines int

	quoteAsText bool // the last row has a first quote that was taken as text
	lenient     bool // strays need not come in pairs
}

// Scan splits the row that starts data, and returns its length with its line end,
// which is LF, CRLF or CR. atEOF says that no data follows.
func (s *Scanner) Scan(data []byte, atEOF bool) (length int, err error) {
	length, err = s.row(data, atEOF)
	if err != nil || !s.quoteAsText || s.Width == 0 || len(s.Fields) <= s.Width {
		return length, err
	}
	// Perhaps a field like "a 5" nail, bent" was split at its comma.
	s.lenient = true
	lenientLength, err := s.row(data, atEOF)
	s.lenient = false
	if err == nil && lenientLength == length && len(s.Fields) == s.Width {
		return length, nil
	}
	return s.row(data, atEOF)
}

func (s *Scanner) row(data []byte, atEOF bool) (length int, err error) {
	s.Fields = s.Fields[:0]
	s.Lines = 1
	s.quoteAsText = false
	i := 0
	for len(s.Fields) < MaxFields {
		if i, err = s.field(data, i, atEOF); err != nil {
			return 0, err
		}
		switch {
		case i == len(data) && atEOF:
			return i, nil
		case i == len(data), data[i] == '\r' && i+1 == len(data) && !atEOF:
			return 0, ErrIncomplete
		case data[i] == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, nil
		case data[i] == '\r', data[i] == '\n':
			return i + 1, nil
		}
		i++ // past the delimiter
	}
	return 0, ErrTooWide
}

// field adds the field that starts at i, and returns the offset of what ends it.
func (s *Scanner) field(data []byte, i int, atEOF bool) (int, error) {
	if s.Padded {
		i = s.skipSpaces(data, i)
	}
	if s.Escaping != NoEscapes {
		return s.escapedField(data, i, atEOF)
	}
	if i < len(data) && data[i] == '"' && s.Quoting != Unquoted {
		if end, ok, err := s.quotedField(data, i+1, atEOF); ok || err != nil {
			return end, err
		}
		s.quoteAsText = true
	}
	end := indexAny(data, i, s.Delimiter, '\n', '\r')
	s.Fields = append(s.Fields, Field{Raw: data[i:end]})
	return end, nil
}

// quotedField adds the field whose text starts at start, unless its first quote
// turns out to be text, as in: "Hello," she said.
//
// A stray quote is one that is neither doubled nor at the field's end. Strays in
// pairs are text, as in "the "best" one". After an odd number of them the first
// quote is closed already, and must not swallow the fields and rows that follow.
func (s *Scanner) quotedField(data []byte, start int, atEOF bool) (end int, ok bool, err error) {
	field := Field{Quoted: true}
	var breaks, strays int
scan:
	for i := start; ; i++ {
		i = indexAny(data, i, '"', '\n', '\r')
		if i >= len(data)-1 && !atEOF {
			return 0, false, ErrIncomplete
		}
		switch rest := data[min(i+1, len(data)):]; {
		case i == len(data), data[i] != '"' && strays > 0:
			break scan
		case data[i] == '\n':
			breaks++
		case data[i] == '\r':
			field.escaped = true
			if !bytes.HasPrefix(rest, []byte{'\n'}) {
				breaks++
			}
		case strays%2 == 0 && len(rest) > 0 && rest[0] == '"':
			field.escaped = true
			i++
		default:
			end = s.skipSpaces(data, i+1)
			if end < len(data) && !s.endsField(data[end]) || s.lenient && s.readsAsProse(rest) {
				strays++
				continue
			}
			if end == len(data) && !atEOF {
				return 0, false, ErrIncomplete
			}
			if strays%2 == 1 && !s.lenient {
				break scan
			}
			field.Raw = data[start:i]
			s.Fields = append(s.Fields, field)
			s.Lines += breaks
			return end, true, nil
		}
	}
	if s.Quoting == Quoted && (breaks > 0 || strays == 0) {
		return 0, false, ErrOpenQuote
	}
	return 0, false, nil
}

func (s *Scanner) endsField(b byte) bool { return b == s.Delimiter || b == '\n' || b == '\r' }

// readsAsProse reports whether a space follows the delimiter that starts text.
func (s *Scanner) readsAsProse(text []byte) bool {
	return !s.Padded && bytes.HasPrefix(text, []byte{s.Delimiter, ' '})
}

func (s *Scanner) skipSpaces(data []byte, i int) int {
	for i < len(data) && data[i] == ' ' && s.Delimiter != ' ' {
		i++
	}
	return i
}

// indexAny returns the offset of the first a, b or c from i on, or len(data). It
// tests eight bytes at a time; a borrow can only flag bytes after a true match.
func indexAny(data []byte, i int, a, b, c byte) int {
	const (
		wordBytes = 8
		ones      = 0x0101010101010101
		highBits  = 0x8080808080808080
	)
	allA, allB, allC := ones*uint64(a), ones*uint64(b), ones*uint64(c)
	for ; i <= len(data)-wordBytes; i += wordBytes {
		word := binary.LittleEndian.Uint64(data[i : i+wordBytes])
		borrows := ((word ^ allA) - ones) | ((word ^ allB) - ones) | ((word ^ allC) - ones)
		if found := borrows &^ word & highBits; found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	for i < len(data) && data[i] != a && data[i] != b && data[i] != c {
		i++
	}
	return i
}
