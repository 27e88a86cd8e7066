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
	// Loads and stores are eight bytes wide, wherever they start.
	source, folded [windowBytes + 8]byte
	window         window
}

func (p *plainTokenizer) Tokenize(text []byte, sink Sink) {
	if len(text) > windowBytes {
		p.splitter.Tokenize(text, sink)
		return
	}
	copied := copy(p.source[:], text)
	clear(p.source[copied:][:8])
	for start := 0; start < len(text); {
		size, stop := p.fold(start, len(text))
		rest := text[min(stop, len(text)):]
		whole := size // how much of the folded text is whole words
		for len(rest) > 0 && whole > 0 && wordByte[p.folded[whole-1]] != 0 {
			whole--
		}
		if whole > 0 {
			spans, _ := p.window.scan(cpu.Best, p.folded[:whole])
			p.window.emit(spans, sink)
		}
		rest = rest[:wordLength(rest)]
		p.splitter.write(p.folded[whole:size], sink)
		p.splitter.Tokenize(rest, sink)
		start = stop + len(rest)
	}
}

// fold folds source[i:end], and may read on into the zeros after it. It stops at
// the first character that needs the splitter, and leaves the case of ASCII
// letters to the kernel. The loop makes no calls, to keep to registers.
func (p *plainTokenizer) fold(i, end int) (size, stop int) {
	table := &charTables[p.accents]
	ascii := p.accents.page(0)
	before := anything | noLetter
	for i < end {
		next := binary.LittleEndian.Uint64(p.source[i : i+8])
		var r uint32
		var width int
		// The first two cases decode UTF-8, and their second tests refuse overlong forms.
		// The first byte of the text is the lowest of next.
		switch {
		case next&0xc0e0 == 0x80c0 && next&0x1e != 0: // 110xxxxx 10xxxxxx
			r, width = uint32(next&0x1f<<6|next>>8&0x3f), 2
		case next&0xc0c0f0 == 0x8080e0 && next&0x200f != 0: // 1110xxxx 10xxxxxx 10xxxxxx
			r, width = uint32(next&0x0f<<12|next>>2&0xfc0|next>>16&0x3f), 3
		case next&0x8080 == 0x8000: // a lone space, mostly: a branch beats counting
			p.folded[size] = byte(next)
			before = ascii[next%pageChars].traits
			i++
			size++
			continue
		case next&0x80 == 0: // up to eight bytes of ASCII
			binary.LittleEndian.PutUint64(p.folded[size:size+8], next)
			n := bits.TrailingZeros64(next&highBits) / 8
			before = ascii[p.source[i+n-1]%pageChars].traits
			i += n
			size += n
			continue
		default: // four bytes wide, or not UTF-8
			return size, i
		}

		chars := table[r/pageChars].Load()
		if chars == nil { // the splitter will build it
			return size, i
		}
		if c := &chars[r%pageChars]; c.clashes&before == 0 {
			*(*[utf8.UTFMax]byte)(p.folded[size : size+utf8.UTFMax]) = c.text
			size += int(c.size)
			before = c.traits
		} else if !p.skips(c, before) {
			return size, i
		}
		i += width
	}
	return size, i
}

func (p *plainTokenizer) skips(c *char, before traits) bool {
	return c.class == ignored || c.class == mark && before&accentable != 0 && p.accents == dropAccents
}
