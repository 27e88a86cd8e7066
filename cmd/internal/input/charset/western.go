package charset

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// westernDecoder decodes text that was guessed to be Windows-1252. The guess may
// rest on one stray byte, so it leaves alone what can only be UTF-8.
type westernDecoder struct {
	afterUTF8 bool
}

func (d *westernDecoder) Reset() { d.afterUTF8 = false }

func (d *westernDecoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		rest := src[read:]
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if n := copy(dst[written:], rest[:asciiPrefix(rest)]); n > 0 {
			written += n
			read += n
			d.afterUTF8 = false
			continue
		}
		if len(rest) < 2*utf8.UTFMax && !atEOF {
			return written, read, transform.ErrShortSrc
		}
		character, size := utf8.DecodeRune(rest)
		d.afterUTF8 = size > 1 && (d.afterUTF8 || unlikelyInWestern(rest, size))
		if !d.afterUTF8 {
			character = charmap.Windows1252.DecodeByte(rest[0])
			size = 1
		}
		written += utf8.EncodeRune(dst[written:], character)
		read += size
	}
	return written, read, nil
}

// unlikelyInWestern judges the valid UTF-8 sequence of size bytes that starts
// text. A lone one may be chance, as in „groß“; "Ã©" and "â€™" are not.
func unlikelyInWestern(text []byte, size int) bool {
	_, nextSize := utf8.DecodeRune(text[size:])
	// These first bytes of UTF-8 read as Â, Ã and â.
	const (
		latinSigns   = 0xc2
		latinLetters = 0xc3
		punctuation  = 0xe2
	)
	return text[0] == latinSigns || text[0] == latinLetters || text[0] == punctuation || size == utf8.UTFMax || nextSize > 1
}
