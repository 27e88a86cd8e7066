package corpus

import "unicode/utf8"

// validUTF8 puts one U+FFFD in place of each broken character, as the Unicode standard
// recommends. bytes.ToValidUTF8 would put one in place of a whole run of them.
func validUTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var valid []byte
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		// A character that was cut short is one mistake, however many bytes are left of it.
		for size < len(text) && !utf8.FullRune(text[:size+1]) {
			size++
		}
		valid = utf8.AppendRune(valid, r)
		text = text[size:]
	}
	return valid
}
