package spillpart

import (
	"context"
	"slices"

	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// SortOptions configure Partitions.Sort.
type SortOptions struct {
	// Ranked lists the spilled terms in the order in which they will be read.
	Ranked []uint32
	// Triples returns how many triples were added for a term.
	Triples func(term uint32) uint32
	// Memory is what the sort may use, besides 8 bytes a term.
	Memory int64
	// MaxPartitionBytes is the size above which a partition is sorted in slabs
	// and merged, as one too large for Memory is anyway. Zero sets no limit.
	MaxPartitionBytes int64
	// Progress, if set, is told of each partition that has been sorted.
	Progress func(bytes int64, merged bool)
}

const (
	// An eighth of the memory, up to maxMappedBytes, is for mapped triples.
	mappedShare    = 8
	maxMappedBytes = 8 << 20
	// maxPairs is the most that are sorted at once. A place among them has 32 bits.
	maxPairs = 1 << 30
)

// Sort ends the adding. It maps each partition, counting-sorts it by rank, and
// writes it back packed. The result is valid until p is closed.
func (p *Partitions) Sort(ctx context.Context, o SortOptions) (*Sorted, error) {
	if err := p.flush(); err != nil {
		return nil, err
	}
	s := sorter{ctx: ctx, file: p.file, shift: p.shift(), out: newPairWriter(p.file)}
	mappedBytes := min(o.Memory/mappedShare, maxMappedBytes)
	s.mapper = p.file.NewMapper(int(mappedBytes))
	defer s.mapper.Close()
	capacity := min(max((o.Memory-mappedBytes)/sortx.PairBytes, posting.BlockSize), p.largest, maxPairs)
	s.pairs = mem.Make[sortx.Pair](int(capacity))
	defer mem.Free(&s.pairs)
	limit := capacity
	if o.MaxPartitionBytes > 0 {
		limit = min(limit, o.MaxPartitionBytes/sortx.TripleBytes)
	}

	grouped, ends := groupByPartition(o.Ranked, len(p.chains))
	defer mem.Free(&grouped)
	if len(grouped) > 0 {
		s.slots = mem.Make[uint32](int(slices.Max(grouped)>>s.shift) + 1)
		defer mem.Free(&s.slots)
	}

	sorted := &Sorted{partitions: make([]packed.Reader, len(p.chains))}
	for i, chain := range p.chains {
		ranked := grouped[ends[i]:ends[i+1]]
		merge := p.triples[i] > limit
		var err error
		if merge {
			// However low the limit, more slabs than this would gain nothing.
			slabLength := min(max(limit, (p.triples[i]+MaxRuns-1)/MaxRuns), capacity)
			wholePacks := max(slabLength/posting.BlockSize, 1) * posting.BlockSize
			err = s.sortInSlabs(chain, p.triples[i], ranked, wholePacks)
		} else {
			err = s.sortAtOnce(chain, int(p.triples[i]), ranked, o.Triples)
		}
		if err != nil {
			return nil, err
		}
		if sorted.partitions[i], err = s.out.finish(); err != nil {
			return nil, err
		}
		if o.Progress != nil {
			o.Progress(p.triples[i]*sortx.TripleBytes, merge)
		}
	}
	return sorted, nil
}

// groupByPartition keeps the order of the terms. Those of partition i are
// grouped[ends[i]:ends[i+1]].
func groupByPartition(ranked []uint32, partitions int) (grouped, ends []uint32) {
	grouped = mem.Make[uint32](len(ranked))
	ends = make([]uint32, partitions+1)
	next := ends[1:]
	mask := uint32(partitions - 1)
	for _, term := range ranked {
		next[term&mask]++
	}
	sortx.CountsToOffsets(next)
	for _, term := range ranked {
		grouped[next[term&mask]] = term
		next[term&mask]++
	}
	return grouped, ends
}

type sorter struct {
	ctx    context.Context
	file   *scratch.File
	mapper *scratch.Mapper
	shift  uint
	slots  []uint32
	pairs  []sortx.Pair
	out    *pairWriter
	pack   stage
}

func (s *sorter) sortAtOnce(chain scratch.Chain, n int, ranked []uint32, triples func(term uint32) uint32) error {
	for _, term := range ranked {
		s.slots[term>>s.shift] = triples(term)
	}
	sortx.Place(s.slots, s.shift, ranked)
	if _, err := s.visit(position{chain: chain}, n, s.scatter); err != nil {
		return err
	}
	s.out.write(s.pairs[:n])
	return nil
}

func (s *sorter) count(pack *stage) {
	for _, term := range pack.terms[:pack.count] {
		s.slots[term]++
	}
}

// scatter finds all places first, so that no store has to wait for the one before.
func (s *sorter) scatter(pack *stage) {
	slots := s.slots
	places := pack.terms[:pack.count]
	for i, term := range places {
		places[i] = slots[term]
		slots[term]++
	}
	pairs := s.pairs
	for i, place := range places {
		pairs[place] = sortx.Pair{Doc: pack.docs[i], Freq: pack.freqs[i]}
	}
}

// position is a place in a partition: skip bytes into the rest of its chain.
type position struct {
	chain scratch.Chain
	skip  int
}

// visit shows use the packs of the next n triples, from one mapped extent at a time.
func (s *sorter) visit(at position, n int, use func(pack *stage)) (end position, err error) {
	for n > 0 {
		if err := s.ctx.Err(); err != nil {
			return at, err
		}
		usedUp := false
		rest, err := s.mapper.Map(at.chain, func(payload []byte) error {
			for n > 0 && !usedUp {
				at.skip += s.pack.readPack(payload[at.skip:])
				use(&s.pack)
				n -= int(s.pack.count)
				usedUp = !startsWithPack(payload[at.skip:])
			}
			return nil
		})
		if err != nil {
			return at, err
		}
		if usedUp {
			at = position{chain: rest}
		}
	}
	return at, nil
}
