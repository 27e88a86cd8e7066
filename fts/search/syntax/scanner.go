package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// The characters that end a word, besides white space.
const (
	endsWord     = `()[]{}":^~`
	endsRangeEnd = `]}`
)

// An operator is spelled as a word in capitals, or as a symbol.
type operator struct{ word, symbol string }

var (
	and = operator{"AND", "&&"}
	or  = operator{"OR", "||"}
	not = operator{"NOT", "!"}
)

// A scanner reads the pieces of a query, from left to right.
type scanner struct {
	query string
	at    int
}

func (s *scanner) rest() string { return s.query[s.at:] }
func (s *scanner) atEnd() bool  { return s.at == len(s.query) }

func (s *scanner) sees(text string) bool { return strings.HasPrefix(s.rest(), text) }

// take passes over text, if it comes next.
func (s *scanner) take(text string) bool {
	if !s.sees(text) {
		return false
	}
	s.at += len(text)
	return true
}

func (s *scanner) next() rune {
	r, size := utf8.DecodeRuneInString(s.rest())
	s.at += size
	return r
}

func (s *scanner) skipSpace() {
	s.at = len(s.query) - len(strings.TrimLeftFunc(s.rest(), unicode.IsSpace))
}

// seesAny reports whether the query ends here, or goes on with white space or one of chars.
func (s *scanner) seesAny(chars string) bool {
	r, _ := utf8.DecodeRuneInString(s.rest())
	return s.atEnd() || unicode.IsSpace(r) || strings.ContainsRune(chars, r)
}

func (s *scanner) atWordEnd() bool {
	return s.seesAny(endsWord) || s.sees(and.symbol) || s.sees(or.symbol)
}

func (s *scanner) atRangeEnd() bool { return s.seesAny(endsRangeEnd) }

func (s *scanner) seesOperator(op operator) bool {
	ahead := *s
	return ahead.takeOperator(op)
}

// takeOperator passes over an operator and the white space after it, if it comes next.
func (s *scanner) takeOperator(op operator) bool {
	ahead := *s
	isWord := ahead.take(op.word) && ahead.atWordEnd() && !ahead.sees(":")
	if isWord {
		*s = ahead
	} else if !s.take(op.symbol) {
		return false
	}
	s.skipSpace()
	return true
}

// A word is a piece of text, with its escapes undone.
type word struct {
	text string
	// pattern is text with a backslash before each *, ? and \ that is plain.
	pattern   string
	wildcards int
}

// isPrefix reports whether the only wildcard is a * at the end.
func (w word) isPrefix() bool {
	start, endsInStar := strings.CutSuffix(w.pattern, "*")
	backslashes := len(start) - len(strings.TrimRight(start, `\`))
	return w.wildcards == 1 && endsInStar && backslashes%2 == 0
}

// word reads up to the end of the query, or until ends says so.
func (s *scanner) word(ends func() bool) (w word, err error) {
	var text, pattern strings.Builder
	for !s.atEnd() && !ends() {
		r := s.next()
		isEscaped := r == '\\'
		if isEscaped {
			if r, err = s.escaped(); err != nil {
				return word{}, err
			}
		}
		switch {
		case isEscaped && strings.ContainsRune(`*?\`, r):
			pattern.WriteByte('\\')
		case r == '*' || r == '?':
			w.wildcards++
		}
		text.WriteRune(r)
		pattern.WriteRune(r)
	}
	w.text = text.String()
	w.pattern = pattern.String()
	return w, nil
}

// escaped reads what follows a backslash. As in Java, \uXXXX is a unit of UTF-16.
func (s *scanner) escaped() (rune, error) {
	backslash := s.at - 1
	if s.atEnd() {
		return 0, errorAt(backslash, `nothing follows this \; write \\ to search for one`)
	}
	if !s.take("u") {
		return s.next(), nil
	}
	first, ok := s.unit()
	if !ok {
		return 0, errorAt(backslash, `\u needs four hexadecimal digits`)
	}
	if !utf16.IsSurrogate(first) {
		return first, nil
	}
	if s.take(`\u`) {
		second, _ := s.unit()
		if r := utf16.DecodeRune(first, second); r != unicode.ReplacementChar {
			return r, nil
		}
	}
	return 0, errorAt(backslash, "this is only half of a surrogate pair")
}

func (s *scanner) unit() (rune, bool) {
	const digits = 4
	if len(s.rest()) < digits {
		return 0, false
	}
	value, err := strconv.ParseUint(s.rest()[:digits], 16, 16)
	s.at += digits
	return rune(value), err == nil
}

// quoted reads text between double quotes.
func (s *scanner) quoted() (string, error) {
	opening := s.at
	s.take(`"`)
	w, err := s.word(func() bool { return s.sees(`"`) })
	if err == nil && !s.take(`"`) {
		err = errorAt(opening, `this " is never closed`)
	}
	return w.text, err
}

// number reads the rest of a word, and tells whether it is only digits and points.
func (s *scanner) number() (text string, ok bool) {
	start := s.at
	for !s.atWordEnd() {
		s.next()
	}
	text = s.query[start:s.at]
	return text, strings.Trim(text, "0123456789.") == ""
}
