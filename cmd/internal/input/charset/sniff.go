package charset

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// HeadBytes is how much of a stream's start tells a wide encoding.
const HeadBytes = 512

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
var byteOrderMarks = []struct {
	mark     []byte
	encoding encoding.Encoding
}{
	{[]byte{0xef, 0xbb, 0xbf}, unicode.UTF8},
	{[]byte{0xff, 0xfe, 0, 0}, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{[]byte{0, 0, 0xfe, 0xff}, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{[]byte{0xff, 0xfe}, utf16LE},
	{[]byte{0xfe, 0xff}, utf16BE},
}

// Evident reports whether the start of a stream shows its encoding. Such a stream
// is text, even if it holds zero bytes.
func Evident(head []byte) bool {
	marked, _ := markedEncoding(head)
	return marked != nil || unmarkedUTF16(head[:min(len(head), HeadBytes)]) != nil
}

// IsWide reports whether an encoding from Lookup spells ASCII with zero bytes.
func IsWide(e encoding.Encoding) bool { return e == utf16LE || e == utf16BE }

func markedEncoding(head []byte) (marked encoding.Encoding, markBytes int) {
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, bom.mark) {
			return bom.encoding, len(bom.mark)
		}
	}
	return nil, 0
}

// unmarkedUTF16 recognizes UTF-16 by its ASCII characters, whose other byte is zero.
func unmarkedUTF16(head []byte) encoding.Encoding {
	switch {
	case looksLikeUTF16(head, binary.LittleEndian):
		return utf16LE
	case looksLikeUTF16(head, binary.BigEndian):
		return utf16BE
	}
	return nil
}

func looksLikeUTF16(head []byte, order binary.ByteOrder) bool {
	if bytes.IndexByte(head, 0) < 0 {
		return false
	}
	const endOfAlphabets = 0x900 // Latin to Arabic
	units := len(head) / 2
	var ascii, alphabetic int
	for i := range units {
		switch unit := order.Uint16(head[2*i:]); {
		case unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r':
			return false
		case unit < utf8.RuneSelf:
			ascii++
		case unit < endOfAlphabets && byte(unit) != 0: // no pair of printable bytes
			alphabetic++
		}
	}
	return ascii >= 2 && 2*(ascii+alphabetic) > units
}

// asciiPrefix returns how many bytes at the start of data are ASCII.
func asciiPrefix(data []byte) int {
	if len(data) == 0 || data[0] >= utf8.RuneSelf {
		return 0
	}
	length := asciiStrides(data)
	length += asciiStridesPortable(data[length:])
	for length < len(data) && data[length] < utf8.RuneSelf {
		length++
	}
	return length
}

func asciiStridesPortable(data []byte) int {
	const highBits = 0x8080808080808080
	const stepBytes = 4 * 8 // four words
	rest := data
	for len(rest) >= stepBytes {
		le := binary.LittleEndian
		if (le.Uint64(rest)|le.Uint64(rest[8:])|le.Uint64(rest[16:])|le.Uint64(rest[24:]))&highBits != 0 {
			break
		}
		rest = rest[stepBytes:]
	}
	return len(data) - len(rest)
}

// mostlyUTF8 reports whether sample has at least as many multi-byte characters
// as bytes that belong to none. By chance, other encodings have far fewer.
func mostlyUTF8(sample []byte) bool {
	var characters, strays int
	for {
		sample = sample[asciiPrefix(sample):]
		if len(sample) == 0 {
			return characters >= strays
		}
		_, size := utf8.DecodeRune(sample)
		if size > 1 {
			characters++
		} else {
			strays++
		}
		sample = sample[size:]
	}
}

// looksWestern reports whether sample could be Windows-1252, where accented
// letters stand among ASCII ones. In other scripts they come in runs.
func looksWestern(sample []byte) bool {
	const wordRun = 3
	var high, inRuns, run int
	for _, b := range sample {
		switch b {
		case 0x81, 0x8d, 0x8f, 0x90, 0x9d: // not assigned
			return false
		}
		if b < utf8.RuneSelf {
			run = 0
			continue
		}
		high++
		run++
		if run == wordRun {
			inRuns += wordRun
		} else if run > wordRun {
			inRuns++
		}
	}
	return 2*inRuns <= high
}
