package jsonscan

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"
)

// Kind tells how a value is spelled.
type Kind uint8

// The kinds of value. Objects and arrays are visited member by member.
const (
	Empty         Kind = iota // null, or an object or array with no members
	Literal                   // a number, true or false
	String                    // a string with no escapes
	EscapedString             // a string with escapes
)

// Value is a part of the input. For a string, Raw is what stands between the quotes.
type Value struct {
	Kind Kind
	Raw  []byte
}

// AppendText appends the value's text, with escapes resolved. The text is never
// longer than Raw, so dst may be Raw[:0].
func (v Value) AppendText(dst []byte) []byte {
	raw := v.Raw
	for v.Kind == EscapedString {
		i := bytes.IndexByte(raw, '\\')
		if i < 0 {
			break
		}
		character, size := unescape(raw[i:])
		dst = utf8.AppendRune(append(dst, raw[:i]...), character)
		raw = raw[i+size:]
	}
	return append(dst, raw...)
}

const unicodeEscapeBytes = len(`\u0000`)

var shortEscapes = [256]byte{
	'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t',
}

// unescape decodes the valid escape that starts raw. Half a surrogate pair
// becomes U+FFFD.
func unescape(raw []byte) (character rune, size int) {
	if raw[1] != 'u' {
		return rune(shortEscapes[raw[1]]), 2
	}
	character = codeUnit(raw)
	if !utf16.IsSurrogate(character) {
		return character, unicodeEscapeBytes
	}
	if rest := raw[unicodeEscapeBytes:]; bytes.HasPrefix(rest, []byte(`\u`)) {
		if pair := utf16.DecodeRune(character, codeUnit(rest)); pair != utf8.RuneError {
			return pair, 2 * unicodeEscapeBytes
		}
	}
	return utf8.RuneError, unicodeEscapeBytes
}

func codeUnit(escape []byte) rune {
	return hexDigit(escape[2])<<12 | hexDigit(escape[3])<<8 | hexDigit(escape[4])<<4 | hexDigit(escape[5])
}

// hexDigit returns -1 for any other byte.
func hexDigit(b byte) rune {
	switch letter := lower(b); {
	case isDigit(b):
		return rune(b - '0')
	case 'a' <= letter && letter <= 'f':
		return rune(letter-'a') + 0xa
	}
	return -1
}

// lower is right for ASCII letters, and makes a letter of no other byte.
func lower(b byte) byte { return b | ('a' - 'A') }

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
