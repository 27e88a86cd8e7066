// Package charset turns text in any encoding into UTF-8, and says when it guesses.
//
// A [Reader] decodes the encoding that [Lookup] found by name, or that the start of
// the text shows. Otherwise it passes ASCII on, and guesses at the first other byte.
// An [UnknownError] says that no guess fits.
package charset

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// sampleBytes is how much text, from the first byte that is not ASCII, tells
// UTF-8 from a code page.
const sampleBytes = 64 << 10

// Lookup returns the encoding with the given name, or nil for "" and "auto".
func Lookup(name string) (encoding.Encoding, error) {
	label := strings.ToLower(name)
	switch label {
	case "", "auto":
		return nil, nil
	case "utf-16", "utf16", "utf-16le", "utf16le":
		return utf16LE, nil
	case "utf-16be", "utf16be":
		return utf16BE, nil
	case "latin-1":
		label = "latin1"
	case "cp932":
		label = "shift_jis"
	case "cp936":
		label = "gbk"
	case "cp949":
		label = "euc-kr"
	case "cp950":
		label = "big5"
	}
	found, err := htmlindex.Get(label)
	if err != nil || found == encoding.Replacement {
		return nil, fmt.Errorf("unknown --encoding %q; use auto, utf-8, utf-16le, utf-16be, or a code page such as windows-1252 or shift_jis", name)
	}
	return found, nil
}

// Declared returns the code page that the text of raw declares by name, or nil if
// there is cause to doubt it: pages are converted to UTF-8, and keep their declaration.
func Declared(name string, raw *stream.Peeker) encoding.Encoding {
	declared, _ := Lookup(name)
	if declared == nil || declared == unicode.UTF8 || IsWide(declared) {
		return nil
	}
	sample := raw.Peek(sampleBytes)
	if Evident(sample) || mostlyUTF8(sample) {
		return nil
	}
	return declared
}

// UnknownError means that text is in a code page that cannot be guessed.
type UnknownError struct {
	Line int64
}

func (*UnknownError) Error() string {
	return "the text is neither UTF-8 nor Windows-1252; name its encoding with --encoding, such as windows-1251 or shift_jis"
}

type state int

const (
	allASCII     state = iota // nothing has told the encoding yet
	checkingUTF8              // no invalid byte so far
	decoding                  // another encoding, with no undecodable byte so far
	settled                   // nothing more to report
)

// Reader yields UTF-8. Text that is UTF-8 already is read in place.
type Reader struct {
	raw     *stream.Peeker
	text    io.Reader
	warn    func(line int64, message string)
	state   state
	line    int64
	partial []byte // the start of a character that a read cut in two
	unknown error
	strict  bool
	// whole is set if the reader has passed over a part of its stream, which it can read there.
	whole io.ReaderAt
	err   error
}

// NewReader reads raw in the encoding that its byte-order mark gives, or else in
// the named one. If that is nil too, the content decides.
func NewReader(raw *stream.Peeker, named encoding.Encoding, warn func(line int64, message string)) *Reader {
	r := &Reader{raw: raw, text: raw, warn: warn, line: 1}
	head := raw.Peek(HeadBytes)
	known, markBytes := markedEncoding(head)
	raw.Discard(markBytes)
	if known == nil {
		known = named
	}
	if known == nil {
		known = unmarkedUTF16(head)
	}
	switch {
	case named == unicode.UTF8 && known == named:
		r.state = settled
	case known == unicode.UTF8:
		r.state = checkingUTF8
	case known != nil:
		r.text = transform.NewReader(raw, known.NewDecoder())
		r.state = decoding
	}
	return r
}

// RefuseUnknown makes text in an unknown code page an error. Otherwise it is
// passed on as it is, and Unknown tells.
func (r *Reader) RefuseUnknown() error {
	r.strict = true
	return r.unknown
}

// Unknown returns an *UnknownError if the text so far is in an unknown code page.
func (r *Reader) Unknown() error { return r.unknown }

// Class is what a piece of text needs of a reader, to pass it without a guess or a warning.
type Class uint8

// The classes, each within the next.
const (
	ASCII Class = iota
	UTF8
	AnyBytes
)

// Classify returns the narrowest class of a text.
func Classify(text []byte) Class {
	// Other characters are often few, and ASCII is quicker to pass over than to validate.
	const pieceBytes = 4 << 10
	class := ASCII
	for {
		text = text[asciiPrefix(text):]
		if len(text) == 0 {
			return class
		}
		end := min(pieceBytes, len(text))
		for end < len(text) && !utf8.RuneStart(text[end]) {
			end++
		}
		if !utf8.Valid(text[:end]) {
			return AnyBytes
		}
		class = UTF8
		text = text[end:]
	}
}

// PassesBytesOn reports whether the reader gives the stream's own bytes. Once false, it stays so.
func (r *Reader) PassesBytesOn() bool {
	return r.text == io.Reader(r.raw) && (!r.strict || r.unknown == nil)
}

// Takes reports whether such a reader would pass on text of a class, and stay as it is.
func (r *Reader) Takes(class Class) bool {
	return class == ASCII || r.state == settled || class == UTF8 && r.state == checkingUTF8
}

// Moved says that the stream has moved to the start of a line, over text that the reader
// takes, and by so many LFs. They are fewer than none if it has moved back.
func (r *Reader) Moved(lines int64) {
	r.line += lines
	r.partial = r.partial[:0]
}

func (r *Reader) Read(into []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	if r.strict && r.unknown != nil {
		return 0, r.unknown
	}
	n, err := r.text.Read(into)
	data := into[:n]
	switch r.state {
	case allASCII:
		ascii := asciiPrefix(data)
		r.countLines(data[:ascii])
		if ascii < n {
			r.raw.Unread(data[ascii:])
			r.guess(r.raw.Peek(sampleBytes))
			n = ascii
			if n == 0 {
				return r.Read(into)
			}
		}
	case checkingUTF8:
		valid := r.validPrefix(data)
		r.countLines(data[:valid])
		if valid < n || err == io.EOF && len(r.partial) > 0 {
			r.settle("some bytes are not UTF-8, and go to the analyzer as they are; --encoding names another encoding")
		}
	case decoding:
		before, _, found := bytes.Cut(data, []byte(string(utf8.RuneError)))
		r.countLines(before)
		if found {
			r.settle("some bytes are not valid in the text's encoding, and are read as U+FFFD; --encoding names another")
		}
	}
	return n, err
}

func (r *Reader) guess(sample []byte) {
	if r.whole != nil && !mostlyUTF8(sample) {
		if sample, r.err = firstSample(r.whole); r.err != nil {
			return
		}
	}
	switch {
	case mostlyUTF8(sample):
		r.state = checkingUTF8
	case looksWestern(sample) && r.whole != nil:
		r.err = ErrLateGuess
	case looksWestern(sample):
		r.text = transform.NewReader(r.raw, new(westernDecoder))
		r.settle("the text is not UTF-8, and is read as Windows-1252; --encoding names another encoding")
	default:
		r.state = settled
		r.unknown = &UnknownError{Line: r.line}
	}
}

// validPrefix returns how many bytes of data continue the text as valid UTF-8.
func (r *Reader) validPrefix(data []byte) int {
	start := 0
	for ; len(r.partial) > 0 && start < len(data); start++ {
		r.partial = append(r.partial, data[start])
		if utf8.FullRune(r.partial) {
			if !utf8.Valid(r.partial) {
				return 0
			}
			r.partial = r.partial[:0]
		}
	}
	end := len(data)
	for i := end - 1; i >= max(start, len(data)-utf8.UTFMax); i-- {
		if !utf8.FullRune(data[i:]) {
			end = i
		}
	}
	if utf8.Valid(data[start:end]) {
		r.partial = append(r.partial, data[end:]...)
		return len(data)
	}
	for {
		character, size := utf8.DecodeRune(data[start:end])
		if character == utf8.RuneError && size <= 1 {
			return start
		}
		start += size
	}
}

func (r *Reader) countLines(data []byte) { r.line += int64(bytes.Count(data, []byte{'\n'})) }

func (r *Reader) settle(warning string) {
	r.state = settled
	r.warn(r.line, warning)
}
