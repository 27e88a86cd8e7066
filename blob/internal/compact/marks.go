package compact

import (
	"encoding/binary"
	"math/bits"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

func (l *list) MarkDocs(b *format.Block, marks []uint64, first uint32) (isDone bool, err error) {
	src, err := l.blocks.ReadOn(b.Start, b.Size())
	if err != nil || b.Count < posting.BlockSize {
		return false, err
	}
	set := posting.BitSet(src[:b.Size()])
	if set == nil {
		return false, nil
	}
	if !markBits(marks, b.Floor-first, set, b.Last-b.Floor) {
		return false, l.blocks.Corrupt(b.Start, "malformed block")
	}
	return true, nil
}

// markBits adds a set to marks, from a bit on. It reports whether the set is a block, and
// ends with its bit last.
func markBits(marks []uint64, from uint32, set []byte, last uint32) (ok bool) {
	if int(last/8) != len(set)-1 || set[last/8]>>(last%8) != 1 {
		return false
	}
	lastWord := binary.LittleEndian.Uint64(set[len(set)-8:])
	marks = marks[from/64:]
	shift := from % 64
	var count int
	var carried uint64
	for ; len(set) > 8; set, marks = set[8:], marks[1:] {
		word := binary.LittleEndian.Uint64(set)
		count += bits.OnesCount64(word)
		marks[0] |= carried | word<<shift
		carried = word >> 1 >> (63 - shift)
	}
	word := lastWord >> (64 - 8*len(set))
	marks[0] |= carried | word<<shift
	if carried = word >> 1 >> (63 - shift); carried != 0 {
		marks[1] |= carried
	}
	return count+bits.OnesCount64(word) == posting.BlockSize
}
