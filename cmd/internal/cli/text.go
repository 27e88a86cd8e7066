package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
)

// acts reports whether a terminal or a line-based tool would do something on r,
// rather than show it.
func acts(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Escape makes a term or an id safe to print in a field of a line. Control
// characters and invalid UTF-8 become \xNN or \uNNNN, and a backslash is doubled.
func Escape[S string | []byte](text S) string {
	return EscapeMessage(strings.ReplaceAll(string(text), `\`, `\\`))
}

// Unescape undoes Escape. Text that Escape cannot have made comes back unchanged.
func Unescape(text string) string {
	if plain, err := strconv.Unquote(`"` + strings.ReplaceAll(text, `"`, `\"`) + `"`); err == nil {
		return plain
	}
	return text
}

// EscapeMessage is Escape for text that has its own quoting, so it leaves
// backslashes alone.
func EscapeMessage(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case size == 1 && (r == utf8.RuneError || acts(r)):
			fmt.Fprintf(&out, `\x%02x`, text[0])
		case acts(r):
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}

// Text is a term or an id in JSON. Control characters are escaped, and a byte of
// invalid UTF-8 becomes the lone surrogate U+DC00 + byte, so that no two texts
// print alike.
type Text string

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) {
	out := append(make([]byte, 0, len(t)+2), '"')
	for text := string(t); len(text) > 0; {
		r, size := utf8.DecodeRuneInString(text)
		if size == 1 && r == utf8.RuneError {
			const firstLowSurrogate = 0xdc00
			r = firstLowSurrogate + rune(text[0])
		}
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case acts(r) || utf16.IsSurrogate(r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = append(out, text[:size]...)
		}
		text = text[size:]
	}
	return append(out, '"'), nil
}

// JSON prints v on one line.
func JSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

// Bytes spells a size for people.
func Bytes(n int64) string { return humanize.Bytes(uint64(n)) }

// Count spells a number of things, such as "1,204 terms".
func Count[N ~int | ~int64 | ~uint32](n N, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return humanize.Comma(int64(n)) + " " + thing
}
