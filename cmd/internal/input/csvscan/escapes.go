package csvscan

import (
	"bytes"
	"strconv"
)

// Escaping says in which fields a backslash starts an escape.
type Escaping uint8

// The kinds of escaping.
const (
	NoEscapes Escaping = iota
	// EscapesInQuotes is Spark's way: a backslash in a field without quotes is text.
	EscapesInQuotes
	// EscapesEverywhere is the way of PostgreSQL, MySQL and ClickHouse.
	EscapesEverywhere
)

const (
	null      = `\N`
	endOfData = `\.` // PostgreSQL's last line
)

// escapedField is field for a dialect with escapes.
func (s *Scanner) escapedField(data []byte, start int, atEOF bool) (int, error) {
	if start < len(data) && data[start] == '"' && s.Quoting != Unquoted {
		if end, ok, err := s.escapedQuotedField(data, start+1, atEOF); ok || err != nil {
			return end, err
		}
	}
	end := indexAny(data, start, s.Delimiter, '\n', '\r')
	if s.Escaping == EscapesInQuotes {
		s.Fields = append(s.Fields, Field{Raw: data[start:end]})
		return end, nil
	}
	for end < len(data) && endsInBackslash(data[start:end]) {
		if data[end] == '\n' {
			s.Lines++
		}
		end = indexAny(data, end+1, s.Delimiter, '\n', '\r')
	}
	s.Fields = append(s.Fields, Field{Raw: data[start:end], backslashes: true})
	return end, nil
}

// endsInBackslash reports whether text ends in a backslash that is not itself escaped.
func endsInBackslash(text []byte) bool {
	return (len(text)-len(bytes.TrimRight(text, `\`)))%2 == 1
}

// escapedQuotedField adds the field whose text starts at start, unless its first
// quote turns out to be text.
func (s *Scanner) escapedQuotedField(data []byte, start int, atEOF bool) (end int, ok bool, err error) {
	for i := start; i < len(data); i++ {
		i = indexAny(data, i, '"', '\\', '\\')
		switch {
		case i >= len(data)-1 && !atEOF:
			return 0, false, ErrIncomplete
		case i == len(data):
		case data[i] == '\\', i+1 < len(data) && data[i+1] == '"':
			i++
		default:
			end = s.skipSpaces(data, i+1)
			if end == len(data) && !atEOF {
				return 0, false, ErrIncomplete
			}
			if end < len(data) && !s.endsField(data[end]) {
				return 0, false, nil
			}
			s.Fields = append(s.Fields, Field{Raw: data[start:i], Quoted: true, backslashes: true})
			s.Lines += bytes.Count(data[start:i], []byte{'\n'})
			return end, true, nil
		}
	}
	switch {
	case !atEOF:
		return 0, false, ErrIncomplete
	case s.Quoting == Quoted:
		return 0, false, ErrOpenQuote
	}
	return 0, false, nil
}

// IsNull reports whether the field is \N in a dialect with escapes.
func (f *Field) IsNull() bool { return f.backslashes && !f.Quoted && string(f.Raw) == null }

// EndsData reports whether the last row is the mark that ends PostgreSQL's data.
func (s *Scanner) EndsData() bool {
	return len(s.Fields) == 1 && s.Fields[0].backslashes && !s.Fields[0].Quoted && string(s.Fields[0].Raw) == endOfData
}

// unescaped resolves the field's escapes in place.
func (f *Field) unescaped() []byte {
	if f.IsNull() {
		return nil
	}
	quote := byte('\\')
	if f.Quoted {
		quote = '"'
	}
	rest := f.Raw
	done := rest[:0]
	for {
		i := indexAny(rest, 0, '\\', quote, quote)
		if i >= len(rest)-1 {
			return append(done, rest...)
		}
		character, size := unescape(rest[i:])
		done = append(append(done, rest[:i]...), character)
		rest = rest[i+size:]
	}
}

var controlEscapes = [256]byte{'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t', 'v': '\v', 'Z': '\x1a'}

// unescape decodes the escape, or the doubled quote, that starts text. Before a
// letter or digit that is no escape, a backslash stays.
func unescape(text []byte) (character byte, size int) {
	const numberBytes = len(`\x41`) // or \101
	next := text[1]
	if text[0] == '"' {
		return '"', 2
	}
	if len(text) >= numberBytes {
		digits, base := text[1:numberBytes], 8
		if next == 'x' {
			digits, base = text[2:numberBytes], 16
		}
		// MySQL's \0 may stand before digits, so an octal escape that starts with 0 is not told from it.
		if next == 'x' || '1' <= next && next <= '3' {
			if number, err := strconv.ParseUint(string(digits), base, 8); err == nil {
				return byte(number), numberBytes
			}
		}
	}
	switch {
	case controlEscapes[next] != 0:
		return controlEscapes[next], 2
	case next == '0':
		return 0, 2
	case isWordByte(next):
		return '\\', 1
	}
	return next, 2
}

func isWordByte(b byte) bool {
	return '0' <= b && b <= '9' || 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || b >= 0x80
}
