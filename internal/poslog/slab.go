package poslog

import (
	"slices"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// A slab is packed blocks, in the order in which a reader comes to need them. For
// each 128 of its terms, in rank order, it has
//
//	their ids | their numbers of positions | the blocks in which their positions start or go on
type slab struct {
	start scratch.Mark
	terms int
}

// sorter makes slabs, and keeps its arrays from one to the next.
type sorter struct {
	ranked, positions []uint32
}

// sort takes from t the tokens that are counted, and orders their positions by rank. It
// leaves the end of each term's in its slot.
func (s *sorter) sort(t *tokens, v Vocabulary) error {
	resize(&s.ranked, len(t.seen))
	if err := v.Rank(s.ranked, t.seen); err != nil {
		return err
	}
	t.seen = t.seen[:0]
	resize(&s.positions, t.counted+posting.BlockSize) // so that the last block is whole
	sortx.Place(t.slots, 0, s.ranked)
	t.scatterCounted(s.positions)
	return nil
}

// write packs what sort left, and clears the slots.
func (s *sorter) write(out *packed.Writer, slots []uint32) slab {
	start := out.Spool.Mark()
	var end, written uint32
	for terms := range slices.Chunk(s.ranked, posting.BlockSize) {
		var ids, counts posting.Block
		for i, term := range terms {
			ids[i] = term
			counts[i] = slots[term] - end
			end = slots[term]
			slots[term] = 0
		}
		out.Values(&ids)
		out.Values(&counts)
		for ; written < end; written += posting.BlockSize {
			out.Values((*posting.Block)(s.positions[written:]))
		}
	}
	return slab{start, len(s.ranked)}
}

func (s *sorter) free() {
	mem.Free(&s.ranked)
	mem.Free(&s.positions)
}

// resize gives *s n values, which may be any.
func resize(s *[]uint32, n int) {
	if n > cap(*s) {
		*s = mem.Grow((*s)[:0], n)
	}
	*s = (*s)[:n]
}
