package analysis

import (
	"sync/atomic"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// char is all that tokenizers need to know about one code point.
type char struct {
	// folded is empty if the character folds to itself.
	folded string
	// A plain character adds text[:size] to its word, unless it clashes with
	// the traits of the one before it.
	text            [8]byte
	size            uint8
	traits, clashes traits
	class           class
}

// traits are what a following mark depends on.
type traits uint8

const (
	noLetter   traits = 1 << iota // the word has not begun
	accentable                    // a Latin or Greek letter
	composable                    // a mark may merge with it
	movable                       // a mark that canonical ordering may move
	attached                      // a mark that merges with, or moves among, what is before it
)

func (c *char) isPlain() bool { return c.size > 0 }

func describe(r rune, a accents) char {
	folded := a.fold(r)
	var c char
	if folded == string(r) {
		c.class = classOf(r)
	} else {
		c.folded = folded
		c.class = letter
	}
	if c.class == separator || isAtom(r) {
		return c
	}

	parts := []rune(folded)
	first, last := parts[0], parts[len(parts)-1]
	composed := norm.NFC.String(folded)
	c.traits = traitsOf(last, composed)
	for _, part := range parts {
		switch classOf(part) {
		case letter:
			c.traits &^= accentable
			if takesAccents(part) {
				c.traits |= accentable
			}
		case mark:
		default:
			return c
		}
	}
	if classOf(first) == mark {
		if len(parts) > 1 && !properties(first).BoundaryBefore() {
			return c
		}
		c.clashes = clashesOf(first)
	}
	if len(composed) <= len(c.text) {
		c.size = uint8(copy(c.text[:], composed))
	}
	return c
}

func traitsOf(lastPart rune, composed string) (t traits) {
	if runes := []rune(composed); !properties(runes[len(runes)-1]).BoundaryAfter() {
		t |= composable
	}
	if properties(lastPart).CCC() != 0 {
		t |= movable
	}
	if !properties(lastPart).BoundaryBefore() {
		t |= attached
	}
	return t
}

func clashesOf(mark rune) traits {
	clashes := noLetter | accentable
	if !properties(mark).BoundaryBefore() {
		clashes |= attached
	}
	if mayMerge := norm.NFC.QuickSpanString(string(mark)) == 0; mayMerge {
		clashes |= composable
	}
	return clashes
}

func properties(r rune) norm.Properties { return norm.NFC.PropertiesString(string(r)) }

const pageChars = 128

type page [pageChars]char

// charTable describes code points a page at a time, when a text first uses the
// page. All tokenizers share it.
type charTable [(unicode.MaxRune + 1) / pageChars]atomic.Pointer[page]

var (
	charTables [keepAccents + 1]charTable
	// Most pages hold nothing but ideographs, or nothing at all. One of each
	// class serves for them all.
	uniformPages [unspaced + 1]atomic.Pointer[page]
)

func (a accents) lookup(r rune) *char {
	p := charTables[a][uint32(r)/pageChars].Load()
	if p == nil {
		p = a.buildPage(r)
	}
	return &p[uint32(r)%pageChars]
}

// buildPage takes no lock: goroutines that race build equal pages.
func (a accents) buildPage(r rune) *page {
	p, uniform := new(page), true
	for i := range p {
		p[i] = describe(r-r%pageChars+rune(i), a)
		uniform = uniform && p[i] == char{class: p[0].class}
	}
	if uniform {
		shared := &uniformPages[p[0].class]
		shared.CompareAndSwap(nil, p)
		p = shared.Load()
	}
	charTables[a][r/pageChars].Store(p)
	return p
}
