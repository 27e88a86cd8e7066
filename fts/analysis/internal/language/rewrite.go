package language

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// apostrophe is a letter of a phonetic alphabet, which stands in for one inside a word.
const apostrophe = "\u02ad"

// apostrophes are the characters that people type for one.
const apostrophes = "'`´ʹʻʼʽ‘’‛′＇"

// rewriter changes a text before it is split into words.
type rewriter struct {
	// starts has the first bytes of all that is changed.
	starts [256]bool
	// change returns what replaces so many bytes at text[at], which may be none.
	change func(text []byte, at int) (with string, size int)
	// dropsSuffix is set where an apostrophe stays inside its word, and starts a suffix.
	dropsSuffix bool
}

var (
	elision = rewriter{
		starts: [256]bool{'\'': true, '`': true, 0xc2: true, 0xca: true, 0xe2: true, 0xef: true},
		change: markElision,
	}
	irishPrefixes = rewriter{
		starts: [256]bool{
			'\'': true, '`': true, 0xc2: true, 0xca: true, 0xe2: true, 0xef: true,
			'n': true, 't': true, 'h': true, 'N': true, 'T': true, 'H': true,
		},
		change: dropIrishPrefix,
	}
	turkishSpelling = rewriter{
		starts:      [256]bool{'\'': true, '`': true, 0xc2: true, 0xca: true, 0xe2: true, 0xef: true, 'I': true},
		change:      markTurkish,
		dropsSuffix: true,
	}
	halfSpaces = rewriter{starts: [256]bool{0xe2: true}, change: widenHalfSpace}
)

// Rewrites reports whether a text must go through Rewrite.
func (l *Language) Rewrites() bool { return l.rewriter != nil }

// Rewrite appends text[start:end] to dst, as the tokenizer should see it. A change may
// reach past end, so it also returns where to go on.
func (l *Language) Rewrite(dst, text []byte, start, end int) (_ []byte, next int) {
	starts := &l.rewriter.starts
	at := start
	for at < end {
		if !starts[text[at]] {
			at++
			continue
		}
		with, size := l.rewriter.change(text, at)
		if size == 0 {
			at++
			continue
		}
		dst = append(append(dst, text[start:at]...), with...)
		at += size
		start = at
	}
	return append(dst, text[start:at]...), at
}

// apostropheAt returns the size of the apostrophe at the start of text, or 0.
func apostropheAt(text []byte) int {
	if r, size := utf8.DecodeRune(text); strings.ContainsRune(apostrophes, r) {
		return size
	}
	return 0
}

// markElision ends a word at an apostrophe, and leaves a sign of it there.
func markElision(text []byte, at int) (with string, size int) {
	return apostrophe + " ", apostropheAt(text[at:])
}

func markTurkish(text []byte, at int) (with string, size int) {
	if text[at] != 'I' {
		return apostrophe, apostropheAt(text[at:])
	}
	// With a combining mark, it is a decomposed İ or Î.
	if next, _ := utf8.DecodeRune(text[at+1:]); isAccent(next) {
		return "", 0
	}
	return "ı", 1
}

// dropIrishPrefix takes the first letter off "n-athair", "tUisce" and "hÉireann". Only the
// hyphen or the capital tells it from that of "nathair".
func dropIrishPrefix(text []byte, at int) (with string, size int) {
	if !isASCIILetter(text[at]) {
		return markElision(text, at)
	}
	if at > 0 && endsInLetter(text[:at]) {
		return "", 0
	}
	const capitals, vowels = "AEIOUÁÉÍÓÚ", "AEIOUÁÉÍÓÚaeiouáéíóú"
	next, nextSize := utf8.DecodeRune(text[at+1:])
	if strings.ContainsRune("-\u2010\u2011", next) {
		if first, _ := utf8.DecodeRune(text[at+1+nextSize:]); strings.ContainsRune(vowels, first) {
			return "", 1 + nextSize
		}
	}
	if text[at] >= 'a' && strings.ContainsRune(capitals, next) {
		return "", 1
	}
	return "", 0
}

func isASCIILetter(c byte) bool { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' }

// endsInLetter knows the Latin letters and their marks, and counts a digit as one.
func endsInLetter(text []byte) bool {
	last, _ := utf8.DecodeLastRune(text)
	if last < utf8.RuneSelf {
		return isASCIILetter(byte(last)) || isDigit(last)
	}
	const lastLatin = 0x24f
	return last >= 'À' && last <= lastLatin || isAccent(last)
}

// nonJoiner is the half-space of Persian.
const nonJoiner = "\u200c"

// widenHalfSpace makes a space of a zero-width non-joiner, for which many type one.
func widenHalfSpace(text []byte, at int) (with string, size int) {
	if bytes.HasPrefix(text[at:], []byte(nonJoiner)) {
		return " ", len(nonJoiner)
	}
	return "", 0
}
