package compact

import (
	"slices"
	"sort"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// A list of under 128 postings is one tail, less its first document, which is in
// the dictionary. A longer one is
//
//	blocks   documents and frequencies of 128 postings each, then a tail of the rest
//	skips    for each block: its last document less its floor, its bytes, impacts
//	groups   for each 32 blocks: the same, with the bytes of their skips before the impacts
//
// A floor is one more than the last document of the block or group before; for
// the first, it is the list's first document.

// list is the format.List of a compact blob.
type list struct {
	documents     uint32
	blocks, apart paged.Window
	// skips is apart, or blocks where that holds the whole list.
	skips      *paged.Window
	docFreq    uint32
	firstDoc   uint32
	groupTable []byte
	groups     []groupEntry
	read       readBlock
}

// readBlock is the block whose documents were read last, for its frequencies.
type readBlock struct {
	start int64
	count int
	// coded has the block, and then so many more bytes. The frequencies start at a bit of it.
	coded   []byte
	extra   int
	freqsAt uint
}

type groupEntry struct {
	last          uint32
	blocks, skips paged.Span
	impacts       []byte
}

func (l *list) Open(t *format.Term, docs *posting.Block) (short bool, err error) {
	l.docFreq = t.DocFreq
	l.firstDoc = t.Ref.FirstDoc
	l.groups = l.groups[:0]
	l.blocks.Until = t.Ref.Offset + t.Ref.BlockBytes
	l.apart.Until = t.Ref.Offset + t.Ref.ListBytes()
	if t.DocFreq < posting.BlockSize {
		return true, l.readShort(&t.Ref, docs[:t.DocFreq])
	}
	l.skips = &l.apart
	const smallBytes = 1024 // one read of which takes less time than two of its parts
	if t.Ref.ListBytes() <= smallBytes {
		l.skips = &l.blocks
		if _, err := l.blocks.Read(t.Ref.Offset, t.Ref.ListBytes()); err != nil {
			return false, err
		}
	}
	return false, l.readGroups(&t.Ref)
}

func (l *list) readShort(ref *format.TermRef, docs []uint32) (err error) {
	if err := l.load(ref.Offset, ref.BlockBytes, len(docs)); err != nil {
		return err
	}
	docs[0] = ref.FirstDoc
	l.read.freqsAt, err = posting.ReadTailDocs(docs[1:], l.read.coded, docs[0]+1)
	if err != nil || l.read.overruns() || docs[len(docs)-1] >= l.documents {
		return l.blocks.Corrupt(ref.Offset, "malformed list")
	}
	return nil
}

// load starts on a block of count postings.
func (l *list) load(start, size int64, count int) (err error) {
	r := &l.read
	r.coded, err = l.blocks.ReadOn(start, size)
	r.start, r.count, r.extra = start, count, len(r.coded)-int(size)
	return err
}

// overruns reports whether the documents have taken more than the block's bytes.
func (r *readBlock) overruns() bool { return int(r.freqsAt+7)/8 > len(r.coded)-r.extra }

func (l *list) readGroups(ref *format.TermRef) error {
	skipsAt := ref.Offset + ref.BlockBytes
	groupsAt := skipsAt + ref.SkipBytes
	table, err := l.skips.Read(groupsAt, ref.GroupBytes)
	if err != nil {
		return err
	}
	count := format.GroupCount(l.docFreq)
	l.groupTable = append(l.groupTable[:0], table...)
	l.groups = slices.Grow(l.groups, min(count, len(table)))
	f := fields{rest: l.groupTable}
	floor := l.firstDoc
	g := groupEntry{blocks: paged.Span{End: ref.Offset}, skips: paged.Span{End: skipsAt}}
	for len(f.rest) > 0 {
		g.last = floor + uint32(f.upTo(int64(l.documents)-int64(floor)-1))
		g.blocks = f.spanFrom(g.blocks.End, skipsAt)
		g.skips = f.spanFrom(g.skips.End, groupsAt)
		g.impacts = f.counted()
		l.groups = append(l.groups, g)
		floor = g.last + 1
	}
	if f.bad || len(l.groups) != count || g.blocks.End != skipsAt || g.skips.End != groupsAt {
		return l.skips.Corrupt(groupsAt, "malformed groups")
	}
	return nil
}

func (l *list) FindGroup(target uint32) (int, error) {
	return sort.Search(len(l.groups), func(i int) bool { return l.groups[i].last >= target }), nil
}

func (l *list) groupFloor(index int) uint32 {
	if index == 0 {
		return l.firstDoc
	}
	return l.groups[index-1].last + 1
}

// CoarseBound serves a range that covers a good part of the groups it touches.
func (l *list) CoarseBound(docs format.DocRange, n format.Norm) (bound float64, ok bool) {
	const maxWidening = 4
	first, _ := l.FindGroup(docs.First)
	end := first
	for end < len(l.groups) && l.groupFloor(end) <= docs.Last {
		end++
	}
	if end == first {
		return 0, true
	}
	touched := format.DocRange{First: l.groupFloor(first), Last: l.groups[end-1].last}
	if touched.Size() > maxWidening*docs.Size() {
		return 0, false
	}
	for i := first; i < end; i++ {
		bound = max(bound, bestDensity(l.groups[i].impacts, n))
	}
	return bound, true
}

func (l *list) LoadGroup(index int, dst *format.Group) error {
	g := &l.groups[index]
	skips, err := l.skips.Read(g.skips.Start, g.skips.Size())
	if err != nil {
		return err
	}
	dst.Skips = append(dst.Skips[:0], skips...)
	dst.Resize(l.docFreq, index)
	if !readSkips(dst, l.groupFloor(index), g) {
		return l.skips.Corrupt(g.skips.Start, "malformed skips")
	}
	return nil
}

// readSkips fills in the blocks of a group from its Skips.
func readSkips(dst *format.Group, floor uint32, g *groupEntry) (ok bool) {
	skips := dst.Skips
	offset := g.blocks.Start
	at := 0
	for i := range dst.Blocks {
		var width, size, impactBytes uint64
		if word := wordAt(skips, at); word&0x80808080 == 0x80 { // two bytes, one and one
			width, size, impactBytes = uint64(word&0x7f|word>>1&0x3f80), uint64(byte(word>>16)), uint64(word>>24)
			at += 4
		} else {
			width, at = uvarintAt(skips, at)
			size, at = uvarintAt(skips, at)
			impactBytes, at = uvarintAt(skips, at)
		}
		if uint64(floor)+width > uint64(g.last) || size > format.MaxBlockBytes || uint64(at)+impactBytes > uint64(len(skips)) {
			return false
		}
		b := &dst.Blocks[i]
		b.Floor, b.Last = floor, floor+uint32(width)
		b.Span = paged.Span{Start: offset, End: offset + int64(size)}
		b.Impacts = skips[at:][:impactBytes]
		floor, offset = b.Last+1, b.End
		at += int(impactBytes)
	}
	return at == len(skips) && floor-1 == g.last && offset == g.blocks.End
}

func (l *list) BlockBound(b *format.Block, n format.Norm) float64 { return bestDensity(b.Impacts, n) }

func (l *list) ReadDocs(b *format.Block, docs *posting.Block) (err error) {
	if err := l.load(b.Start, b.Size(), b.Count); err != nil {
		return err
	}
	r := &l.read
	if b.Count < posting.BlockSize {
		r.freqsAt, err = posting.ReadTailDocs(docs[:b.Count], r.coded, b.Floor)
	} else {
		var rest []byte
		rest, err = posting.ReadDocs(docs, r.coded, b.Floor)
		r.freqsAt = 8 * uint(len(r.coded)-len(rest))
	}
	if err != nil || r.overruns() || docs[b.Count-1] != b.Last {
		return l.blocks.Corrupt(b.Start, "malformed block")
	}
	return nil
}

func (l *list) ReadFreqs(freqs *posting.Block) (err error) {
	r := &l.read
	var rest []byte
	if r.count < posting.BlockSize {
		rest, err = posting.ReadTailFreqs(freqs[:r.count], r.coded, r.freqsAt)
	} else {
		rest, err = posting.ReadFreqs(freqs, r.coded[r.freqsAt/8:])
	}
	if err != nil || len(rest) != r.extra {
		return l.blocks.Corrupt(r.start, "malformed frequencies")
	}
	return nil
}

func (l *list) Describe(b *format.Block, info *format.BlockInfo) error {
	src, err := l.blocks.Read(b.Start, b.Size())
	if err != nil {
		return err
	}
	info.Offset = l.blocks.FileOffset(b.Start)
	info.Coding = "tail"
	if b.Count == posting.BlockSize {
		var docs posting.Block
		freqs, _ := posting.ReadDocs(&docs, src, b.Floor) // the cursor has read it already
		info.Coding = posting.Describe(src) + " " + posting.Describe(freqs)
	}
	if l.docFreq < posting.BlockSize {
		return nil
	}
	var ok bool
	if info.Impacts, ok = readImpacts(nil, b.Impacts); !ok {
		return l.blocks.Corrupt(b.Start, "malformed impacts")
	}
	return nil
}
