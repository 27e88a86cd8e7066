package search

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// The characters that need a backslash, in a word and between quotes.
const (
	specialInWords  = `+-&|!(){}[]^"~*?:\/# `
	specialInQuotes = `"\`
)

// String prints a term as a word, which a parser would take for a Text.
func (n Term) String() string { return inColumn(n.Column, escapeWord(n.Text)) }

func (n Text) String() string {
	words := strings.FieldsFunc(n.Text, ucd.IsSpace)
	if !n.And || len(words) < 2 {
		return inColumn(n.Column, escapeWord(n.Text))
	}
	for i, w := range words {
		words[i] = escapeWord(w)
	}
	return inColumn(n.Column, "("+strings.Join(words, " AND ")+")")
}

func (n Phrase) String() string {
	return inColumn(n.Column, quotePhrase(escapeText(n.Text, specialInQuotes), n.Slop))
}

// String puts | between the terms of one position, and ? for positions without any.
func (n TermPhrase) String() string {
	terms := slices.Clone(n.Terms)
	slices.SortStableFunc(terms, func(a, b PlacedTerm) int { return cmp.Compare(a.Position, b.Position) })
	var text strings.Builder
	for i, t := range terms {
		if i > 0 {
			text.WriteString(betweenTerms(t.Position - terms[i-1].Position))
		}
		text.WriteString(escapeText(t.Text, specialInQuotes+"|? "))
	}
	return inColumn(n.Column, quotePhrase(text.String(), n.Slop))
}

func betweenTerms(distance uint32) string {
	switch distance {
	case 0:
		return "|"
	case 1:
		return " "
	case 2:
		return " ? "
	default:
		return fmt.Sprintf(" ?{%d} ", distance-1)
	}
}

func (n Prefix) String() string {
	return inColumn(n.Column, escapeText(n.Text, specialInWords)+"*")
}

func (n Wildcard) String() string {
	var text strings.Builder
	for char, isEscaped := range patternChars(n.Pattern) {
		if !isEscaped && (char == "*" || char == "?") {
			text.WriteString(char)
		} else {
			text.WriteString(escapeText(char, specialInWords))
		}
	}
	return inColumn(n.Column, text.String())
}

func (n Regexp) String() string {
	var text strings.Builder
	for char, isEscaped := range patternChars(n.Pattern) {
		r, _ := utf8.DecodeRuneInString(char)
		switch {
		case !utf8.ValidString(char):
			fmt.Fprintf(&text, `\x%02x`, char[0])
		case !isPrintable(r):
			fmt.Fprintf(&text, `\x{%x}`, r)
		case isEscaped || r == '/' || r == '\\':
			text.WriteString(`\` + char)
		default:
			text.WriteString(char)
		}
	}
	return inColumn(n.Column, "/"+text.String()+"/")
}

// patternChars yields each character, and whether a backslash stood before it.
func patternChars(pattern string) func(yield func(char string, isEscaped bool) bool) {
	return func(yield func(string, bool) bool) {
		for rest := pattern; rest != ""; {
			isEscaped := rest[0] == '\\' && len(rest) > 1
			if isEscaped {
				rest = rest[1:]
			}
			_, size := utf8.DecodeRuneInString(rest)
			if !yield(rest[:size], isEscaped) {
				return
			}
			rest = rest[size:]
		}
	}
}

func (n Fuzzy) String() string {
	return inColumn(n.Column, escapeWord(n.Text)+"~"+strconv.Itoa(n.Edits))
}

func (n Range) String() string {
	opening, closing := "[", "]"
	if n.ExcludeLow {
		opening = "{"
	}
	if n.ExcludeHigh {
		closing = "}"
	}
	return inColumn(n.Column, opening+rangeEnd(n.Low)+" TO "+rangeEnd(n.High)+closing)
}

func rangeEnd(text string) string {
	switch {
	case text == "":
		return "*"
	case text == "TO" || escapeText(text, `[]{}"*\ `) != text:
		return `"` + escapeText(text, specialInQuotes) + `"`
	default:
		return text
	}
}

func (All) String() string { return "*:*" }

func (n Boost) String() string {
	text := printClause(n.Node)
	if _, isBoost := valueOf(n.Node).(Boost); isBoost {
		text = "(" + text + ")"
	}
	return text + "^" + strconv.FormatFloat(n.Factor, 'f', -1, 64)
}

// String marks a filter with #, and MinShould with ~, as Lucene prints them.
func (n Bool) String() string {
	var clauses []string
	add := func(mark string, nodes []Node) {
		for _, node := range nodes {
			clauses = append(clauses, mark+printClause(node))
		}
	}
	add("+", n.Must)
	add("#", n.Filter)
	add("", n.Should)
	add("-", n.MustNot)
	text := strings.Join(clauses, " ")
	if n.MinShould != 0 {
		return "(" + text + ")~" + strconv.Itoa(n.MinShould)
	}
	return text
}

func printClause(n Node) string {
	switch n := valueOf(n).(type) {
	case nil:
		return "<nil>"
	case Bool:
		if n.MinShould == 0 {
			return "(" + n.String() + ")"
		}
	}
	return n.String()
}

// valueOf returns one of the types of node, or nil.
func valueOf(n Node) Node {
	switch n.(type) {
	case Term, Text, Phrase, TermPhrase, Boost, Bool:
		return n // value would allocate a copy
	}
	if v := reflect.ValueOf(n); n == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil
	}
	return n.value()
}

func inColumn(column, text string) string {
	if column == "" {
		return text
	}
	return escapeWord(column) + ":" + text
}

func quotePhrase(escaped string, slop int) string {
	if slop == 0 {
		return `"` + escaped + `"`
	}
	return `"` + escaped + `"~` + strconv.Itoa(slop)
}

func escapeWord(text string) string {
	switch text {
	case "":
		return `""`
	case "AND", "OR", "NOT":
		return `\` + text
	default:
		return escapeText(text, specialInWords)
	}
}

// escapeText puts a backslash before the special characters, and spells those that do
// not print as \uXXXX. A byte that is no UTF-8 has no syntax, and becomes \xXX.
func escapeText(text, special string) string {
	var escaped strings.Builder
	for at, r := range text {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError)):
			fmt.Fprintf(&escaped, `\x%02x`, text[at])
		case !isPrintable(r):
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&escaped, `\u%04x`, unit)
			}
		case strings.ContainsRune(special, r):
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// isPrintable is unicode.IsPrint by our own tables, so that a tree prints alike under any Go.
func isPrintable(r rune) bool {
	isControl := r < 0x20 || r >= 0x7f && r <= 0x9f
	return r == ' ' || ucd.Assigned.Has(r) && !isControl && !ucd.IsSpace(r) && !ucd.Format.Has(r)
}
