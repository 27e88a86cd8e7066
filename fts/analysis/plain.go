package analysis

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/cpu"
)

// plainTokenizer is the quick way through most text outside ASCII. It replaces
// each character by its folded form from the table, and lets the vector kernel
// find the words. Any word that needs more than that goes to a splitter.
type plainTokenizer struct {
	accents  accents
	splitter *splitter
	folded   [windowBytes + 8]byte // stores are up to eight bytes wide
	window   window
}

func (p *plainTokenizer) Tokenize(text []byte, sink Sink) {
	if len(text) > windowBytes {
		p.splitter.Tokenize(text, sink)
		return
	}
	for len(text) > 0 {
		folded, rest := p.foldPlain(text)
		whole := len(folded)
		for len(rest) > 0 && whole > 0 && wordByte[folded[whole-1]] != 0 {
			whole--
		}
		if whole > 0 {
			spans, _ := p.window.scan(cpu.Best, folded[:whole])
			p.window.emit(spans, sink)
		}
		end := wordLength(rest)
		p.splitter.write(folded[whole:], sink)
		p.splitter.Tokenize(rest[:end], sink)
		text = rest[end:]
	}
}

// foldPlain folds text up to the first character that clashes with the one
// before it. It leaves the case of ASCII letters to the kernel.
func (p *plainTokenizer) foldPlain(text []byte) (folded, rest []byte) {
	table := &charTables[p.accents]
	ascii := p.accents.page(0)
	size, before := 0, anything|noLetter
	for i := 0; i < len(text); {
		r, width := rune(text[i]), 1
		switch {
		case r < utf8.RuneSelf && i+8 <= len(text):
			eight := binary.LittleEndian.Uint64(text[i:])
			binary.LittleEndian.PutUint64(p.folded[size:], eight)
			if eight&0x8000 != 0 { // a lone space, where a branch beats counting
				i, size, before = i+1, size+1, ascii[r].traits
				continue
			}
			n := bits.TrailingZeros64(eight&highBits) / 8
			i, size, before = i+n, size+n, ascii[text[i+n-1]%pageChars].traits
			continue
		case r >= 0xc2 && r < 0xe0 && i+1 < len(text) && isTrailing(text[i+1]):
			r, width = r&0x1f<<6|rune(text[i+1]&0x3f), 2
		case r&0xf0 == 0xe0 && i+2 < len(text) && isTrailing(text[i+1]) && isTrailing(text[i+2]):
			r, width = r&0x0f<<12|rune(text[i+1]&0x3f)<<6|rune(text[i+2]&0x3f), 3
			if r < 0x800 { // overlong
				r = utf8.RuneError
			}
		default:
			r, width = utf8.DecodeRune(text[i:])
		}

		page := table[uint32(r)/pageChars].Load()
		if page == nil {
			return p.folded[:size], text[i:] // the splitter builds it
		}
		switch c := &page[uint32(r)%pageChars]; {
		case c.clashes&before == 0:
			*(*[utf8.UTFMax]byte)(p.folded[size:]) = c.text
			size, before = size+int(c.size), c.traits
		case c.class == mark && before&accentable != 0 && p.accents == dropAccents, c.class == ignored:
		default:
			return p.folded[:size], text[i:]
		}
		i += width
	}
	return p.folded[:size], nil
}

func isTrailing(b byte) bool { return !utf8.RuneStart(b) }
