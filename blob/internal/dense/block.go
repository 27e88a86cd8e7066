package dense

import (
	"math"
	"math/bits"
	"slices"
)

// Block reads one block after another. Opening one is cheap. Search and Text then spell
// little, and Start spells all for Next. Its methods report malformed bytes as not ok.
type Block struct {
	data                             []byte // a copy, so that a word can be read at any bit
	followers, counted               uint64
	pattern                          pattern
	alphabet                         alphabet
	shared, lengths, docs, positions row
	symbols                          []byte // and the word after them
	symbolBits                       uint64
	shortestCore, longestCore        uint64

	allShared, allLengths, allDocs [Entries]uint64
	// added has what the cores add to what they share, and addedAt is where the next one's starts.
	added         []byte
	addedAt, left int

	// bare is the prefix and a core, and whole is that with the rest of the pattern.
	bare, whole []byte
}

// Open takes a block whose strings have at most limit bytes, and returns its counts.
func (b *Block) Open(block []byte, limit int, hasPositions bool) (counts []byte, ok bool) {
	b.left = 0
	b.data = append(slices.Grow(b.data[:0], len(block)+wordBytes), block...)
	p := &parts{rest: b.data}
	mark := p.byte()
	b.followers = p.set(mark>>kindBits&kindMask) &^ 1
	b.counted = p.set(mark & kindMask)
	b.pattern.read(p)
	b.alphabet.read(p)
	b.shared.read(p, Entries)
	b.lengths.read(p, Entries)
	b.docs.read(p, bits.OnesCount64(^b.followers))
	if hasPositions && b.counted != math.MaxUint64 {
		b.positions.read(p, bits.OnesCount64(^b.counted))
	}
	if b.counted != 0 {
		counts = p.counted()
	}
	if p.bad || mark < leastMark || mark > mostMark || b.pattern.size() > limit {
		return nil, false
	}
	b.symbols = p.rest[:len(p.rest)+wordBytes]
	b.symbolBits = 8 * uint64(len(p.rest))
	b.shortestCore = uint64(b.pattern.gapBytes())
	b.longestCore = uint64(limit - b.pattern.size())
	return counts, true
}

// Doc returns the document of an entry.
func (b *Block) Doc(i int) uint64 {
	stored := ^b.followers << ((Entries - 1 - i) & 63) // of the entries up to it
	return b.docs.at(bits.OnesCount64(stored)-1) + uint64(bits.LeadingZeros64(stored))
}

// IsCounted reports whether an entry has counts.
func (b *Block) IsCounted(i int) bool { return b.counted>>(i&63)&1 == 1 }

// CountedBefore returns how many of the first i entries have counts.
func (b *Block) CountedBefore(i int) int { return bits.OnesCount64(b.counted & (1<<uint(i) - 1)) }

// Position returns that of an entry without counts, in a block that has positions.
func (b *Block) Position(i int) uint64 { return b.positions.at(i - b.CountedBefore(i)) }

// Search looks for a string among sorted ones.
func (b *Block) Search(text []byte) (index int, found, ok bool) {
	if !b.pattern.matches(text) {
		return 0, false, true
	}
	core := text[len(b.pattern.prefix):]
	if b.pattern.places != 0 {
		b.bare = b.pattern.appendCore(b.bare[:0], text, 0)
		core = b.bare
	}
	width := b.alphabet.width
	b.shared.unpack(&b.allShared)
	b.lengths.unpack(&b.allLengths)
	var end uint64     // of the symbols so far
	var matched uint64 // the bytes of core that the entry before starts with
	for i := range Entries {
		shared, length := b.allShared[i], b.allLengths[i]
		bit := end
		end += (length - shared) * width
		if shared > length || end > b.symbolBits {
			return 0, false, false
		}
		if shared > matched { // so it is below core for the same reason as the one before
			continue
		}
		for matched = shared; matched < length; matched++ {
			if matched == uint64(len(core)) {
				return 0, false, true
			}
			symbol := b.alphabet.byteAt(b.symbols, bit)
			if symbol > core[matched] {
				return 0, false, true
			}
			if symbol < core[matched] {
				break
			}
			bit += width
		}
		if matched == length && length == uint64(len(core)) {
			return i, true, true
		}
	}
	return 0, false, true
}

// Text returns the string of one entry, which is valid until the next call. Of each entry
// before, it spells only what the one after shares.
func (b *Block) Text(index int) (text []byte, ok bool) {
	b.startSpelling()
	var bit, shared uint64
	for i := range index + 1 {
		length := b.lengths.at(i)
		needed := length
		if i < index {
			needed = b.shared.at(i + 1)
		}
		end := bit + (length-shared)*b.alphabet.width
		if max(shared, needed) > length || !b.fits(length) || end > b.symbolBits {
			return nil, false
		}
		kept := len(b.pattern.prefix) + int(shared)
		b.bare = b.bare[:kept]
		if needed > shared {
			b.bare = b.alphabet.appendText(b.bare, b.symbols, bit, int(needed-shared))
		}
		bit, shared = end, needed
	}
	return b.text(), b.shared.at(0) == 0
}

// fits reports whether a core may have a length.
func (b *Block) fits(length uint64) bool {
	return length >= b.shortestCore && length <= b.longestCore
}

func (b *Block) startSpelling() {
	b.bare = append(b.bare[:0], b.pattern.prefix...)
	if b.pattern.places != 0 {
		b.bare = slices.Grow(b.bare, patternReach+wordBytes)
		b.whole = b.pattern.appendBlank(b.whole[:0])
	}
}

func (b *Block) text() []byte {
	if b.pattern.places == 0 {
		return b.bare
	}
	b.whole = b.pattern.fill(b.whole, b.bare[len(b.pattern.prefix):])
	return b.whole
}

// Start checks all the strings, and gets them ready for Next.
func (b *Block) Start() (ok bool) {
	b.shared.unpack(&b.allShared)
	b.lengths.unpack(&b.allLengths)
	var symbols, prevLength uint64
	for i, length := range &b.allLengths {
		shared := b.allShared[i]
		if shared > min(prevLength, length) || !b.fits(length) {
			return false
		}
		symbols += length - shared
		prevLength = length
	}
	if symbols > maxSymbols || 8*uint64(bytesFor(int(symbols*b.alphabet.width))) != b.symbolBits {
		return false
	}
	b.added = b.alphabet.appendAllText(b.added[:0], b.symbols, int(symbols))
	b.unpackDocs()
	b.startSpelling()
	b.addedAt = 0
	b.left = Entries
	return true
}

func (b *Block) unpackDocs() {
	if b.followers == 0 {
		b.docs.unpack(&b.allDocs)
		return
	}
	var doc uint64
	stored := 0
	for i := range b.allDocs {
		if doc++; b.followers>>i&1 == 0 {
			doc = b.docs.at(stored)
			stored++
		}
		b.allDocs[i] = doc
	}
}

// Left returns how many entries Next has yet to give.
func (b *Block) Left() int { return b.left }

// Stop gives up those that are left.
func (b *Block) Stop() { b.left = 0 }

// Next returns an entry, whose string is valid until the next call. It also reports whether
// that is above the one before, from the first byte that it does not share.
func (b *Block) Next() (text []byte, doc uint64, ascends bool) {
	i := (Entries - b.left) & (Entries - 1)
	b.left--
	kept := len(b.pattern.prefix) + int(b.allShared[i])
	added := b.added[b.addedAt:][:b.allLengths[i]-b.allShared[i]]
	b.addedAt += len(added)
	ascends = len(added) > 0 && (kept == len(b.bare) || added[0] > b.bare[kept])
	b.bare = append(b.bare[:kept], added...)
	return b.text(), b.allDocs[i], ascends
}
