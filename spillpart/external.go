package spillpart

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/sortx"
)

// A run is a stretch of an oversized partition, sorted. For each of its terms it
// has the term's id and its number of pairs, then the pairs, all as 4-byte values.

// MaxRuns is how many times its memory a partition may hold in pairs and still
// be merged with few buffers. Callers should sort before one grows larger.
const MaxRuns = 16

func (s *sorter) sortInRuns(chain scratch.Chain, ranked []uint32, runLength int) error {
	var runs []runReader
	spool := s.file.NewSpool(0)
	at := position{chain: chain}
	for unread := chain.Size() / sortx.TripleBytes; unread > 0; {
		n := int(min(unread, int64(runLength)))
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
		s.writeRun(spool, ranked)
		run, err := spool.Detach()
		if err != nil {
			return err
		}
		runs = append(runs, runReader{Reader: s.file.NewReader(run)})
	}
	return s.mergeRuns(runs, ranked)
}

// pairsAtOnce is how many pairs are coded between two calls to scratch.
const pairsAtOnce = 512

func (s *sorter) writeRun(spool *scratch.Spool, ranked []uint32) {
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
	spool.Add(appendTwo(buf, 0, 0)) // a term with no pairs ends the run
}

// mergeRuns needs no comparisons: the ranks give the order of terms, and each
// run holds later documents than the one before.
func (s *sorter) mergeRuns(runs []runReader, ranked []uint32) error {
	for i := range runs {
		runs[i].nextTerm()
	}
	var pairs [pairsAtOnce]sortx.Pair
	for _, term := range ranked {
		for i := range runs {
			for r := &runs[i]; r.term == term && r.unread > 0; {
				s.out.write(r.read(pairs[:]))
				if err := cmp.Or(r.Err(), s.ctx.Err()); err != nil {
					return err
				}
			}
		}
	}
	for i := range runs {
		if err := runs[i].Err(); err != nil {
			return err
		}
	}
	return nil
}

type runReader struct {
	*scratch.Reader
	term, unread uint32
}

func (r *runReader) nextTerm() { r.term, r.unread = readTwo(r.Take(sortx.PairBytes)) }

func (r *runReader) read(pairs []sortx.Pair) []sortx.Pair {
	pairs = pairs[:min(uint32(len(pairs)), r.unread)]
	coded := r.Take(len(pairs) * sortx.PairBytes)
	for i := range pairs {
		pairs[i].Doc, pairs[i].Freq = readTwo(coded[i*sortx.PairBytes:])
	}
	if r.unread -= uint32(len(pairs)); r.unread == 0 {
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
