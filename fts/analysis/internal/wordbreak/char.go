package wordbreak

import (
	"sync/atomic"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// char is what the rules ask about a character: at most one class, and any of the traits.
type char uint16

// The classes are the values of Word_Break, as far as the rules tell them apart.
const (
	newline char = 1 << iota // CR and LF too
	space
	attached // Extend, Format and ZWJ
	letter   // ALetter and Hebrew_Letter
	numeric
	katakana
	connector // ExtendNumLet
	flagHalf  // Regional_Indicator
	// A full stop and an apostrophe have both of these.
	midLetter
	midNumber
	doubleQuote
)

// The traits.
const (
	hebrew char = doubleQuote << (1 + iota)
	pictograph
	// indexed is a letter, a digit, an ideograph or an emoji.
	indexed
	// capital has a lower case other than itself.
	capital
)

var properties = []struct {
	set *ucd.Set
	has char
}{
	{&ucd.WordCR, newline},
	{&ucd.WordLF, newline},
	{&ucd.WordNewline, newline},
	{&ucd.WordWSegSpace, space},
	{&ucd.WordExtend, attached},
	{&ucd.WordFormat, attached},
	{&ucd.WordZWJ, attached},
	{&ucd.WordALetter, letter | indexed},
	{&ucd.WordHebrewLetter, letter | hebrew | indexed},
	{&ucd.WordNumeric, numeric | indexed},
	{&ucd.WordKatakana, katakana | indexed},
	{&ucd.WordExtendNumLet, connector},
	{&ucd.WordRegionalIndicator, flagHalf | indexed},
	{&ucd.WordMidLetter, midLetter},
	{&ucd.WordMidNum, midNumber},
	{&ucd.WordMidNumLet, midLetter | midNumber},
	{&ucd.WordSingleQuote, midLetter | midNumber},
	{&ucd.WordDoubleQuote, doubleQuote},
	{&ucd.ExtendedPictographic, pictograph | indexed},
	{&ucd.EmojiModifier, indexed},
}

func describe(r rune) (c char) {
	for _, p := range properties {
		if p.set.Has(r) {
			c |= p.has
		}
	}
	if c&attached == 0 && ucd.In(r, ucd.Letter, ucd.Ideographic, ucd.Han, ucd.Hiragana) {
		c |= indexed
	}
	if ucd.Lower(r) != r {
		c |= capital
	}
	return c
}

const pageChars = 128

type page [pageChars]char

// pages are built as texts need them. Two goroutines that race build the same.
var pages [(utf8.MaxRune + 1) / pageChars]atomic.Pointer[page]

func buildPage(number rune) *page {
	p := new(page)
	for i := range p {
		p[i] = describe(number*pageChars + rune(i))
	}
	pages[number].Store(p)
	return p
}

// first describes the first character of a text. A byte that is no UTF-8 has no class and no
// trait, and neither has the end of the text.
func first(text []byte) (c char, size int) {
	r, size := utf8.DecodeRune(text)
	p := pages[r/pageChars].Load()
	if p == nil {
		p = buildPage(r / pageChars)
	}
	return p[uint32(r)%pageChars], size
}

// narrowLetters measures the letters of one or two bytes that start a text, and describes the
// last and all together. It may stop early. The loop makes no calls, to keep to registers.
func narrowLetters(text []byte) (size int, last, all char) {
	for size+1 < len(text) {
		r, width := uint32(text[size]), 1
		if r >= utf8.RuneSelf {
			second := uint32(text[size+1])
			if r < 0xc2 || r > 0xdf || second&0xc0 != 0x80 { // not 110xxxxx 10xxxxxx, or overlong
				break
			}
			r, width = r&0x1f<<6|second&0x3f, 2
		}
		p := pages[r/pageChars].Load()
		if p == nil || p[r%pageChars]&letter == 0 {
			break
		}
		last = p[r%pageChars]
		all |= last
		size += width
	}
	return size, last, all
}
