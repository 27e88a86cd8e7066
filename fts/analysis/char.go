package analysis

import (
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// char is all that tokenizers need to know about one code point.
type char struct {
	// folded is empty if the character folds to itself, and only then does
	// class apply.
	folded string
	class  class

	// Unless it clashes with the traits of the character before it, this one
	// can be replaced by text[:size], which is never longer.
	text            [utf8.UTFMax]byte
	size            uint8
	traits, clashes traits
}

// traits are what the fate of the next character may depend on.
type traits uint8

const (
	anything   traits = 1 << iota // set for every character
	noLetter                      // no word has begun
	accentable                    // a Latin or Greek letter
	composable                    // a mark may merge with it
	attached                      // a mark that may merge with, or move among, those before it
	movable                       // a mark that canonical ordering may move
)

var (
	separatorChar = char{class: separator, text: [utf8.UTFMax]byte{' '}, size: 1, traits: anything | noLetter}
	atomChar      = char{class: unspaced, traits: anything, clashes: anything}
)

func describe(r rune, a accents) char {
	if isAtom(r) {
		return atomChar
	}
	if !ucd.Assigned.Has(r) {
		return separatorChar
	}
	folded := a.fold(r)
	if consistsOf(folded, separator, separator) {
		return separatorChar
	}
	composed := string(new(ucd.Composer).Append(nil, []byte(folded)))
	c := char{traits: traitsOf(folded, composed), clashes: anything}
	if folded == string(r) {
		c.class = classOf(r)
	} else {
		c.folded = folded
	}
	if len(composed) <= utf8.RuneLen(r) && consistsOf(folded, letter, mark) {
		c.size = uint8(copy(c.text[:], composed))
		c.clashes = clashesOf(folded)
	}
	return c
}

func consistsOf(folded string, this, that class) bool {
	return !strings.ContainsFunc(folded, func(r rune) bool {
		class := classOf(r)
		return class != this && class != that
	})
}

func traitsOf(folded, composed string) traits {
	t := anything
	last, _ := utf8.DecodeLastRuneInString(composed)
	lastPart, _ := utf8.DecodeLastRuneInString(folded)
	if takesAccents(last) && classOf(last) == letter {
		t |= accentable
	}
	if ucd.Composable.Has(last) {
		t |= composable
	}
	if ucd.CombiningOf(lastPart).Attaches() {
		t |= attached
	}
	if ucd.CombiningOf(lastPart).Class != 0 {
		t |= movable
	}
	return t
}

func clashesOf(folded string) traits {
	first, _ := utf8.DecodeRuneInString(folded)
	if classOf(first) != mark {
		return 0
	}
	clashes := noLetter | accentable
	if ucd.CombiningOf(first).Attaches() {
		clashes |= attached
	}
	if ucd.CombiningOf(first).Merges {
		clashes |= composable
	}
	return clashes
}
