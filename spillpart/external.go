package spillpart

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/sortx"
)

// A slab is as much of an oversized partition as is sorted at once. In scratch it
// has, for each of its terms in rank order,
//
//	term id (4) | number of pairs (4) | for each pair: document (4) | frequency (4)
//
// and then a term with no pairs.

// MaxRuns is how many times its memory a partition may hold in pairs and still
// be merged with few buffers. Callers should sort before one grows larger.
// Despite its name it counts slabs, which are not the sealed runs of a build.
const MaxRuns = 16

func (s *sorter) sortInSlabs(chain scratch.Chain, triples int64, ranked []uint32, slabLength int64) error {
	var slabs []slabReader
	spool := s.file.NewSpool(0)
	at := position{chain: chain}
	for unread := triples; unread > 0; {
		n := int(min(unread, slabLength))
		unread -= int64(n)
		clear(s.slots)
		_, err := s.visit(at, n, s.count)
		if err != nil {
			return err
		}
		sortx.Place(s.slots, s.shift, ranked)
		if at, err = s.visit(at, n, s.scatter); err != nil {
			return err
		}
		s.writeSlab(spool, ranked)
		slab, err := spool.Detach()
		if err != nil {
			return err
		}
		slabs = append(slabs, slabReader{Reader: s.file.NewReader(slab)})
	}
	return s.mergeSlabs(slabs, ranked)
}

// pairsAtOnce is how many pairs are coded between two calls to scratch.
const pairsAtOnce = 512

func (s *sorter) writeSlab(spool *scratch.Spool, ranked []uint32) {
	buf := make([]byte, 0, pairsAtOnce*sortx.PairBytes)
	var start uint32
	for _, term := range ranked {
		end := s.slots[term>>s.shift]
		if end == start {
			continue
		}
		spool.Add(appendTwo(buf, term, end-start))
		for pairs := range slices.Chunk(s.pairs[start:end], pairsAtOnce) {
			coded := buf
			for _, pair := range pairs {
				coded = appendTwo(coded, pair.Doc, pair.Freq)
			}
			spool.Add(coded)
		}
		start = end
	}
	spool.Add(appendTwo(buf, 0, 0)) // a term with no pairs ends the slab
}

// mergeSlabs needs no comparisons: the ranks give the order of terms, and each
// slab holds later documents than the one before.
func (s *sorter) mergeSlabs(slabs []slabReader, ranked []uint32) error {
	for i := range slabs {
		slabs[i].nextTerm()
	}
	var pairs [pairsAtOnce]sortx.Pair
	for _, term := range ranked {
		for i := range slabs {
			r := &slabs[i]
			for r.term == term && r.unread > 0 {
				s.out.write(r.read(pairs[:]))
				if err := cmp.Or(r.Err(), s.ctx.Err()); err != nil {
					return err
				}
			}
		}
	}
	for i := range slabs {
		if err := slabs[i].Err(); err != nil {
			return err
		}
	}
	return nil
}

type slabReader struct {
	*scratch.Reader
	term, unread uint32
}

func (r *slabReader) nextTerm() { r.term, r.unread = readTwo(r.Take(sortx.PairBytes)) }

func (r *slabReader) read(pairs []sortx.Pair) []sortx.Pair {
	pairs = pairs[:min(uint32(len(pairs)), r.unread)]
	coded := r.Take(len(pairs) * sortx.PairBytes)
	for i := range pairs {
		pairs[i].Doc, pairs[i].Freq = readTwo(coded[i*sortx.PairBytes:])
	}
	r.unread -= uint32(len(pairs))
	if r.unread == 0 {
		r.nextTerm()
	}
	return pairs
}

func appendTwo(dst []byte, a, b uint32) []byte {
	return binary.LittleEndian.AppendUint64(dst, uint64(a)|uint64(b)<<32)
}

func readTwo(src []byte) (a, b uint32) {
	both := binary.LittleEndian.Uint64(src)
	return uint32(both), uint32(both >> 32)
}
