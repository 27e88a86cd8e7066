package analysis

import (
	"sync/atomic"
	"unicode/utf8"
)

const pageChars = 128

type page [pageChars]char

// charTable describes code points a page at a time, when a text first uses the
// page. All tokenizers share it.
type charTable [(utf8.MaxRune + 1) / pageChars]atomic.Pointer[page]

var (
	charTables [keepDotless + 1]charTable
	// Most pages hold nothing but ideographs, or nothing at all. One of each
	// kind serves for them all.
	uniformPages [unspaced + 1]atomic.Pointer[page]
)

func (a accents) lookup(r rune) *char {
	return &a.page(r)[uint32(r)%pageChars]
}

func (a accents) page(r rune) *page {
	if p := charTables[a][uint32(r)/pageChars].Load(); p != nil {
		return p
	}
	return a.buildPage(r)
}

// buildPage takes no lock: goroutines that race build equal pages.
func (a accents) buildPage(r rune) *page {
	var chars page
	uniform := true
	for i := range chars {
		chars[i] = describe(r-r%pageChars+rune(i), a)
		uniform = uniform && chars[i] == chars[0]
	}
	shared := &uniformPages[chars[0].class]
	p := shared.Load()
	if p == nil || *p != chars {
		p = new(chars)
		if uniform {
			shared.Store(p)
		}
	}
	charTables[a][r/pageChars].Store(p)
	return p
}
