package blob

import (
	"fmt"
	"math"
	"sort"

	"github.com/ftsblob/ftsblob/posting"
)

// infinoList reads lists. The format has one level of skips, of a fixed size, so
// a group is just a stretch of them.
type infinoList struct {
	column        *infinoColumn
	blocks, skips window
	docFreq       uint32
	entry         span
	idf           float32
	// The coded frequencies of the block whose documents were read last.
	freqs     []byte
	freqWidth int
}

func (l *infinoList) open(t *Term, _ *Cursor) (short bool, err error) {
	l.docFreq, l.idf = t.DocFreq, infinoIDF(l.column.documents, t.DocFreq)
	l.entry = span{t.ref.offset, t.ref.offset + infinoEntryBytes + t.ref.skipBytes + t.ref.blockBytes}
	return false, nil
}

func (l *infinoList) skipOffset(block int) int64 {
	return l.entry.start + infinoEntryBytes + infinoSkipBytes*int64(block)
}

func (l *infinoList) findGroup(target uint32) (index int, err error) {
	if target == 0 { // which keeps a pass over all lists from reading backwards
		return 0, nil
	}
	index = sort.Search(groupCount(l.docFreq), func(i int) bool {
		var last []byte
		if err == nil {
			last, err = l.skips.read(l.skipOffset(min((i+1)*groupBlocks, blockCount(l.docFreq))-1), 4)
		}
		return err != nil || le.Uint32(last) >= target
	})
	return index, err
}

func (l *infinoList) coarseBound(docRange, Norm) (float64, bool) { return 0, false }

func (l *infinoList) loadGroup(index int, dst *group) error {
	// The skips on either side tell where the group starts and ends.
	count, first := dst.resize(l.docFreq, index), index*groupBlocks
	from, to := max(first-1, 0), min(first+count+1, blockCount(l.docFreq))
	skips, err := l.skips.read(l.skipOffset(from), infinoSkipBytes*int64(to-from))
	if err != nil {
		return err
	}
	var floor int64
	if first > 0 {
		floor, skips = int64(le.Uint32(skips))+1, skips[infinoSkipBytes:]
	}
	for i := range count {
		e := &dst.blocks[i]
		e.floor, e.last, e.score = uint32(floor), le.Uint32(skips), le.Uint32(skips[8:])
		e.span = span{l.entry.start + int64(le.Uint32(skips[4:])), l.entry.end}
		if skips = skips[infinoSkipBytes:]; len(skips) > 0 {
			e.end = l.entry.start + int64(le.Uint32(skips[4:]))
		}
		if int64(e.last) < floor || e.last >= l.column.documents || e.end > l.entry.end ||
			e.size() < infinoBlockHeadBytes || e.size() > maxBlockBytes {
			return l.skips.corrupt(l.skipOffset(first+i), "malformed skip")
		}
		floor = int64(e.last) + 1
	}
	return nil
}

// blockBound works back from the stored score to the density under infino's own
// norm, and then allows for the most that n can differ from that at any length.
func (l *infinoList) blockBound(e *blockEntry, n Norm) float64 {
	const roundingSlack = 1 + 1e-5
	score := float64(e.score) * (roundingSlack / infinoScale)
	headroom := float64(l.idf)*(infinoK1+1) - score
	if headroom <= 0 || l.column.scaledAverage == 0 {
		return math.Inf(1)
	}
	own := Norm{Base: 1 - infinoB, Slope: infinoB / l.column.averageLength()}
	return infinoK1 * score / headroom * max((own.Base+own.Slope)/(n.Base+n.Slope), own.Slope/n.Slope)
}

func (l *infinoList) readDocs(e *blockEntry, c *Cursor) (withFreqs bool, err error) {
	src, err := l.blocks.read(e.start, e.size())
	if err != nil {
		return false, err
	}
	gapWidth, gaps := int(src[1]), src[infinoBlockHeadBytes:]
	l.freqWidth = int(src[2])
	if int(src[0]) != e.count || max(gapWidth, l.freqWidth) > 32 || len(gaps) != posting.PackedBytes(gapWidth+l.freqWidth) {
		return false, l.blocks.corrupt(e.start, "malformed block")
	}
	posting.Unpack(&c.docs, gaps, gapWidth)
	posting.Sums(&c.docs, le.Uint32(src[4:]), 0)
	if docs := c.docs[:e.count]; docs[0] < e.floor || docs[e.count-1] != e.last || !posting.Ascending(docs) {
		return false, l.blocks.corrupt(e.start, "the block's documents do not match its skip")
	}
	l.freqs = gaps[posting.PackedBytes(gapWidth):]
	return false, nil
}

func (l *infinoList) readFreqs(freqs *posting.Block) error {
	posting.Unpack(freqs, l.freqs, l.freqWidth)
	return nil
}

func (l *infinoList) describe(e *blockEntry, info *BlockInfo) error {
	head, err := l.blocks.read(e.start, infinoBlockHeadBytes)
	if err != nil {
		return err
	}
	info.Offset, info.ScoreBound = l.blocks.fileOffset(e.start), float64(e.score)/infinoScale
	info.Coding = fmt.Sprintf("packed:%d packed:%d", head[1], head[2])
	return nil
}
