package spillpart

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// An extent of a partition is whole packs, and then zeros. A pack is up to 128 triples:
//
//	their number (1) | three widths (3) | first document (4) | terms | steps between documents | frequencies
//
// Each of the last three is a block, packed at its width. A term lacks the bits that name its
// partition. That leaves about a quarter of the bytes to write, sum and map.
const (
	packHeadBytes = 1 + 3 + 4
	maxPackBytes  = packHeadBytes + posting.BlockSize*sortx.TripleBytes
)

// stage gathers the triples of one pack in the CPU's cache.
type stage struct {
	terms, docs, freqs posting.Block
	count              uint32
	// This makes a stage an odd number of cache lines, so that the stages spread
	// over all sets of the cache.
	_ [60]byte
}

func (s *stage) add(term uint32, pair sortx.Pair) {
	i := s.count % posting.BlockSize
	s.terms[i] = term
	s.docs[i] = pair.Doc
	s.freqs[i] = pair.Freq
	s.count = i + 1
}

func (s *stage) appendPack(dst []byte) []byte {
	var steps posting.Block
	posting.Deltas(&steps, &s.docs, s.docs[0], 0)
	blocks := [...]*posting.Block{&s.terms, &steps, &s.freqs}
	head := len(dst)
	dst = append(dst, byte(s.count), 0, 0, 0)
	dst = binary.LittleEndian.AppendUint32(dst, s.docs[0])
	for i, block := range blocks {
		width := posting.Width(block)
		dst[head+1+i] = byte(width)
		dst = posting.Pack(dst, block, width)
	}
	return dst
}

func startsWithPack(src []byte) bool { return len(src) > 0 && src[0] > 0 }

func (s *stage) readPack(src []byte) (size int) {
	s.count = uint32(src[0])
	size = packHeadBytes
	for i, block := range [...]*posting.Block{&s.terms, &s.docs, &s.freqs} {
		width := int(src[1+i])
		posting.Unpack(block, src[size:], width)
		size += posting.PackedBytes(width)
	}
	posting.Sums(&s.docs, binary.LittleEndian.Uint32(src[4:]), 0)
	return size
}
