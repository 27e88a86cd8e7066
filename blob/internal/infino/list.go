package infino

import (
	"fmt"
	"math"
	"sort"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// A term's entry in the postings:
//
//	head     postings (4), own offset (8), own size (4), blocks (4)
//	skips    for each block: last document, offset from the entry, score bound, 0 (4 each)
//	blocks   for each block: count, gap width, tf width, 0 (1 each), base (4), gaps, tfs
const (
	entryOffsetAt  = 4
	entrySizeAt    = 12
	entryBlocksAt  = 16
	entryHeadBytes = 20

	skipOffsetAt = 4
	skipScoreAt  = 8
	skipBytes    = 16

	blockGapWidthAt  = 1
	blockFreqWidthAt = 2
	blockBaseAt      = 4
	blockHeadBytes   = 8
)

// list is the format.List of an infino blob. The format has one level of skips, of
// a fixed size, so a group is just a stretch of them.
type list struct {
	column        *column
	blocks, skips window
	docFreq       uint32
	entry         paged.Span
	idf           float32
	// The coded frequencies of the block whose documents were read last.
	freqs     []byte
	freqWidth int
}

func (l *list) Open(t *format.Term, _ *posting.Block) (short bool, err error) {
	l.docFreq = t.DocFreq
	l.idf = inverseDocFreq(l.column.documents, t.DocFreq)
	l.entry = paged.Span{Start: t.Ref.Offset, End: t.Ref.Offset + entryHeadBytes + t.Ref.ListBytes()}
	return false, nil
}

func (l *list) skipOffset(block int) int64 {
	return l.entry.Start + entryHeadBytes + skipBytes*int64(block)
}

func (l *list) FindGroup(target uint32) (index int, err error) {
	if target == 0 { // which keeps a pass over all lists from reading backwards
		return 0, nil
	}
	index = sort.Search(format.GroupCount(l.docFreq), func(i int) bool {
		lastBlock := min((i+1)*format.GroupBlocks, format.BlockCount(l.docFreq)) - 1
		var skip []byte
		if err == nil {
			skip, err = l.skips.Read(l.skipOffset(lastBlock), skipBytes)
		}
		return err != nil || le.Uint32(skip) >= target
	})
	return index, err
}

func (l *list) CoarseBound(format.DocRange, format.Norm) (float64, bool) { return 0, false }

func (l *list) LoadGroup(index int, dst *format.Group) error {
	dst.Resize(l.docFreq, index)
	// The skips on either side tell where the group starts and ends.
	first := index * format.GroupBlocks
	from := max(first-1, 0)
	to := min(first+len(dst.Blocks)+1, format.BlockCount(l.docFreq))
	skips, err := l.skips.Read(l.skipOffset(from), skipBytes*int64(to-from))
	if err != nil {
		return err
	}
	var floor int64
	if first > 0 {
		floor = int64(le.Uint32(skips)) + 1
		skips = skips[skipBytes:]
	}
	for i := range dst.Blocks {
		b := &dst.Blocks[i]
		b.Floor = uint32(floor)
		b.Last = le.Uint32(skips)
		b.Score = le.Uint32(skips[skipScoreAt:])
		b.Span = paged.Span{Start: l.blockStart(skips), End: l.entry.End}
		skips = skips[skipBytes:]
		if len(skips) > 0 {
			b.End = l.blockStart(skips)
		}
		docsFit := int64(b.Last) >= floor && b.Last < l.column.documents
		bytesFit := b.End <= l.entry.End && b.Size() >= blockHeadBytes && b.Size() <= format.MaxBlockBytes
		if !docsFit || !bytesFit {
			return l.skips.Corrupt(l.skipOffset(first+i), "malformed skip")
		}
		floor = int64(b.Last) + 1
	}
	return nil
}

func (l *list) blockStart(skip []byte) int64 {
	return l.entry.Start + int64(le.Uint32(skip[skipOffsetAt:]))
}

// BlockBound works back from the stored score to the density under infino's own
// norm, and then allows for the most that n can differ from that at any length.
func (l *list) BlockBound(b *format.Block, n format.Norm) float64 {
	const roundingSlack = 1 + 1e-5
	score := float64(b.Score) * (roundingSlack / scale)
	headroom := float64(l.idf)*(bm25K1+1) - score
	if headroom <= 0 || l.column.scaledAverage == 0 {
		return math.Inf(1)
	}
	own := format.Norm{Base: 1 - bm25B, Slope: bm25B / l.column.AverageLength()}
	return bm25K1 * score / headroom * max((own.Base+own.Slope)/(n.Base+n.Slope), own.Slope/n.Slope)
}

func (l *list) ReadDocs(b *format.Block, docs *posting.Block) error {
	src, err := l.blocks.Read(b.Start, b.Size())
	if err != nil {
		return err
	}
	gapWidth := int(src[blockGapWidthAt])
	l.freqWidth = int(src[blockFreqWidthAt])
	packed := src[blockHeadBytes:]
	if int(src[0]) != b.Count || max(gapWidth, l.freqWidth) > 32 || len(packed) != posting.PackedBytes(gapWidth+l.freqWidth) {
		return l.blocks.Corrupt(b.Start, "malformed block")
	}
	posting.Unpack(docs, packed, gapWidth)
	posting.Sums(docs, le.Uint32(src[blockBaseAt:]), 0)
	if docs[0] < b.Floor || docs[b.Count-1] != b.Last || !posting.Ascending(docs[:b.Count]) {
		return l.blocks.Corrupt(b.Start, "the block's documents do not match its skip")
	}
	l.freqs = packed[posting.PackedBytes(gapWidth):]
	return nil
}

func (l *list) MarkDocs(*format.Block, []uint64, uint32) (isDone bool, err error) { return false, nil }

func (l *list) ReadFreqs(freqs *posting.Block) error {
	posting.Unpack(freqs, l.freqs, l.freqWidth)
	return nil
}

func (l *list) Describe(b *format.Block, info *format.BlockInfo) error {
	head, err := l.blocks.Read(b.Start, blockHeadBytes)
	if err != nil {
		return err
	}
	info.Offset = l.blocks.FileOffset(b.Start)
	info.ScoreBound = float64(b.Score) / scale
	info.Coding = fmt.Sprintf("packed:%d packed:%d", head[blockGapWidthAt], head[blockFreqWidthAt])
	return nil
}
