package blob

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"sort"

	"github.com/ftsblob/ftsblob/posting"
)

// compact_list_write.go draws the layout of a list.

// nextImpact takes the impact that follows prev.
func (f *fields) nextImpact(prev posting.Impact) posting.Impact {
	return posting.Impact{Freq: prev.Freq + f.uint32(), Length: prev.Length + f.uint32()}
}

func readImpacts(dst []posting.Impact, coded []byte) ([]posting.Impact, bool) {
	f, prev := fields{rest: coded}, posting.Impact{}
	for len(f.rest) > 0 {
		impact := f.nextImpact(prev)
		if impact.Freq <= prev.Freq || impact.Length <= prev.Length {
			return nil, false
		}
		dst, prev = append(dst, impact), impact
	}
	return dst, len(coded) > 0 && !f.bad
}

// bestOf is hot in every search, which is why it does without fields.
func (n Norm) bestOf(codedImpacts []byte) (best float64) {
	var freq, length uint32
	for len(codedImpacts) > 0 {
		freqStep, freqBytes := binary.Uvarint(codedImpacts)
		lengthStep, lengthBytes := binary.Uvarint(codedImpacts[max(freqBytes, 0):])
		if freqBytes <= 0 || lengthBytes <= 0 {
			return math.Inf(1)
		}
		freq, length = freq+uint32(freqStep), length+uint32(lengthStep)
		if density := n.Density(freq, length); density > best {
			best = density
		}
		codedImpacts = codedImpacts[freqBytes+lengthBytes:]
	}
	return best
}

// compactList reads lists.
type compactList struct {
	documents     uint32
	blocks, skips window
	docFreq       uint32
	firstDoc      uint32
	groupTable    []byte
	groups        []compactGroup
	// The block whose documents were read last, and its coded frequencies.
	blockStart int64
	freqs      []byte
}

type compactGroup struct {
	last          uint32
	blocks, skips span
	impacts       []byte
}

func (l *compactList) open(t *Term, c *Cursor) (short bool, err error) {
	l.docFreq, l.firstDoc, l.groups = t.DocFreq, t.ref.firstDoc, l.groups[:0]
	if t.DocFreq < posting.BlockSize {
		return true, l.readShort(t, c.docs[:t.DocFreq], c.freqs[:t.DocFreq])
	}
	ref := &t.ref
	skipsAt := ref.offset + ref.blockBytes
	groupsAt := skipsAt + ref.skipBytes
	table, err := l.skips.read(groupsAt, ref.groupBytes)
	if err != nil {
		return false, err
	}
	l.groupTable = append(l.groupTable[:0], table...)
	l.groups = slices.Grow(l.groups, min(groupCount(t.DocFreq), len(table)))
	f := fields{rest: l.groupTable}
	floor, g := l.firstDoc, compactGroup{blocks: span{end: ref.offset}, skips: span{end: skipsAt}}
	for len(f.rest) > 0 {
		g.last = floor + uint32(f.upTo(int64(l.documents)-int64(floor)-1))
		g.blocks = span{g.blocks.end, g.blocks.end + f.upTo(skipsAt-g.blocks.end)}
		g.skips = span{g.skips.end, g.skips.end + f.upTo(groupsAt-g.skips.end)}
		g.impacts = f.counted()
		l.groups, floor = append(l.groups, g), g.last+1
	}
	if f.bad || len(l.groups) != groupCount(t.DocFreq) || g.blocks.end != skipsAt || g.skips.end != groupsAt {
		return false, l.skips.corrupt(groupsAt, "malformed groups")
	}
	return false, nil
}

func (l *compactList) readShort(t *Term, docs, freqs []uint32) error {
	src, err := l.blocks.read(t.ref.offset, t.ref.blockBytes)
	if err != nil {
		return err
	}
	docs[0] = t.ref.firstDoc
	rest, err := posting.ReadTail(docs[1:], freqs, src, docs[0]+1)
	if err != nil || len(rest) > 0 || docs[len(docs)-1] >= l.documents {
		return l.blocks.corrupt(t.ref.offset, "malformed list")
	}
	return nil
}

func (l *compactList) findGroup(target uint32) (int, error) {
	return sort.Search(len(l.groups), func(i int) bool { return l.groups[i].last >= target }), nil
}

func (l *compactList) groupFloor(index int) uint32 {
	if index == 0 {
		return l.firstDoc
	}
	return l.groups[index-1].last + 1
}

// coarseBound serves a range that covers a good part of the groups it touches.
func (l *compactList) coarseBound(docs docRange, n Norm) (bound float64, ok bool) {
	first, _ := l.findGroup(docs.first)
	end := first
	for end < len(l.groups) && l.groupFloor(end) <= docs.last {
		end++
	}
	if end > first && (docRange{l.groupFloor(first), l.groups[end-1].last}).size() > 4*docs.size() {
		return 0, false
	}
	for i := first; i < end; i++ {
		bound = max(bound, n.bestOf(l.groups[i].impacts))
	}
	return bound, true
}

func (l *compactList) loadGroup(index int, dst *group) error {
	g := &l.groups[index]
	skips, err := l.skips.read(g.skips.start, g.skips.size())
	if err != nil {
		return err
	}
	dst.skips = append(dst.skips[:0], skips...)
	f := fields{rest: dst.skips}
	floor, offset := l.groupFloor(index), g.blocks.start
	for i := range dst.resize(l.docFreq, index) {
		e := &dst.blocks[i]
		e.floor, e.last = floor, floor+uint32(f.upTo(int64(g.last)-int64(floor)))
		e.span = span{offset, offset + f.upTo(min(g.blocks.end-offset, maxBlockBytes))}
		e.impacts = f.counted()
		floor, offset = e.last+1, e.end
	}
	if !f.done() || floor-1 != g.last || offset != g.blocks.end {
		return l.skips.corrupt(g.skips.start, "malformed skips")
	}
	return nil
}

const maxBlockBytes = max(2*posting.MaxPatchedBytes, posting.MaxTailBytes)

func (l *compactList) blockBound(e *blockEntry, n Norm) float64 { return n.bestOf(e.impacts) }

func (l *compactList) readDocs(e *blockEntry, c *Cursor) (withFreqs bool, err error) {
	src, err := l.blocks.read(e.start, e.size())
	if err != nil {
		return false, err
	}
	isTail := e.count < posting.BlockSize
	if isTail {
		l.freqs, err = posting.ReadTail(c.docs[:e.count], c.freqs[:e.count], src, e.floor)
	} else {
		l.freqs, err = posting.ReadDocs(&c.docs, src, e.floor)
	}
	if l.blockStart = e.start; err != nil || isTail && len(l.freqs) > 0 || c.docs[e.count-1] != e.last {
		return false, l.blocks.corrupt(e.start, "malformed block")
	}
	return isTail, nil
}

func (l *compactList) readFreqs(freqs *posting.Block) error {
	if rest, err := posting.ReadFreqs(freqs, l.freqs); err != nil || len(rest) > 0 {
		return l.blocks.corrupt(l.blockStart, "malformed frequencies")
	}
	return nil
}

func (l *compactList) describe(e *blockEntry, info *BlockInfo) error {
	src, err := l.blocks.read(e.start, e.size())
	info.Offset, info.Coding = l.blocks.fileOffset(e.start), "tail"
	if e.count == posting.BlockSize {
		var docs posting.Block
		freqs, _ := posting.ReadDocs(&docs, src, e.floor)
		info.Coding = posting.Describe(src) + " " + posting.Describe(freqs)
	}
	var ok bool
	if info.Impacts, ok = readImpacts(nil, e.impacts); !ok && l.docFreq >= posting.BlockSize {
		err = cmp.Or(err, l.blocks.corrupt(e.start, "malformed impacts"))
	}
	return err
}
