package cli

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// placedError is a fault at a byte of a user's text.
type placedError struct {
	error
	text   string
	offset int
}

func (p placedError) Unwrap() error { return p.error }

// PointAt has [Run] follow the message of err with text, and a caret under the byte at offset.
func PointAt(err error, text string, offset int) error { return placedError{err, text, offset} }

// excerpt is two lines. A long text is cut, so that a terminal does not fold it.
func (p placedError) excerpt() string {
	const (
		indent = "    "
		reach  = 34 // characters on each side
		cut    = "..."
	)
	before := []rune(EscapeMessage(p.text[:p.offset]))
	if len(before) > reach {
		before = append([]rune(cut), before[len(before)-reach:]...)
	}
	after := []rune(EscapeMessage(p.text[p.offset:]))
	if len(after) > reach {
		after = append(after[:reach], []rune(cut)...)
	}
	return indent + string(before) + string(after) + "\n" + indent + strings.Repeat(" ", cells(before)) + "^\n"
}

// cells is how wide a terminal shows text.
func cells(text []rune) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
