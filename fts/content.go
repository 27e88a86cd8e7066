package fts

import (
	"encoding/binary"
	"iter"
)

// content is what a caller gave for one cell.
type content struct {
	form form
	// text is the one value of a plain cell. For any other it is the copy that
	// appendTo made, unless parts is set.
	text []byte
	// parts gives the caller's own tokens, or values without a position, as often
	// as it is asked.
	parts iter.Seq[Token]
	// weighInPlace, if set, is a quicker way through the parts of weighted terms.
	weighInPlace func(*weigher)
	// size is that of a copy.
	size int
}

type form uint8

const (
	oneValue form = iota
	severalValues
	readyTokens
	weightedTerms // whose parts have a weight in the place of a position

	formBits = 2
)

// In a copy, each part is its size (4), its position (4) and its text.
const partHeadBytes = 4 + 4

func plainContent(text []byte) content { return content{text: text, size: len(text)} }

// newContent also returns the bytes of text in all parts.
func newContent(form form, parts iter.Seq[Token]) (c content, textBytes int64) {
	var size int64
	for part := range parts {
		textBytes += int64(len(part.Text))
		size += partHeadBytes + int64(len(part.Text))
	}
	// Nothing that large is copied, so the size need only fit an int.
	return content{form: form, parts: parts, size: int(min(size, MaxCellBytes))}, textBytes
}

// appendTo copies the content, so that the caller may reuse its own.
func (c *content) appendTo(dst []byte) []byte {
	if c.parts == nil {
		return append(dst, c.text...)
	}
	return appendParts(dst, c.parts)
}

func appendParts(dst []byte, parts iter.Seq[Token]) []byte {
	for part := range parts {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(len(part.Text)))
		dst = binary.LittleEndian.AppendUint32(dst, part.Position)
		dst = append(dst, part.Text...)
	}
	return dst
}

// eachPart visits the parts of a cell that is not plain.
func (c *content) eachPart(yield func(Token) bool) {
	if c.parts != nil {
		c.parts(yield)
		return
	}
	for rest := c.text; len(rest) > 0; {
		end := partHeadBytes + int(binary.LittleEndian.Uint32(rest))
		if !yield(Token{Text: rest[partHeadBytes:end], Position: binary.LittleEndian.Uint32(rest[4:])}) {
			return
		}
		rest = rest[end:]
	}
}
