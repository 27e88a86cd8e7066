package fts

import (
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/poslog"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/sortx"
)

// A lane's arrays grow only here, and only if all that it holds, with all that it
// will need to sort that, stays within its share of the budget.

// sortBytesPerTerm is the most that any step of sorting needs for a term. The
// slots are freed before.
const sortBytesPerTerm = 4 + sortx.LexOrderBytes

const (
	minSlots  = 256
	slotBytes = 8
	// maxKeptBytes is the most that a lane keeps from one build for the next.
	maxKeptBytes = 16 << 20
	// A lane that has had so few may belong to a small build.
	fewPostings = 256 << 10
)

// bufferBytes is set aside for the partitions' buffers, and later their sort.
func (l *lane) bufferBytes() int { return l.share / 8 }

func (l *lane) vocabularyBytes() int {
	v := &l.vocabulary
	return mem.Bytes(v.terms) + mem.Bytes(v.long) + mem.Bytes(v.inCell) + mem.Bytes(l.cells) + mem.Bytes(l.links) +
		max(mem.Bytes(v.slots), sortBytesPerTerm*cap(v.terms))
}

// residentBytes counts the triples in RAM, and the pairs that they are sorted into.
func (l *lane) residentBytes() int {
	return cap(l.resident) / sortx.TripleBytes * (sortx.TripleBytes + sortx.PairBytes)
}

func (l *lane) spareBytes() int {
	return l.share + l.extraBytes - l.bufferBytes() - l.vocabularyBytes() - l.residentBytes() - l.positionBytes()
}

// hasSpare reports whether so many bytes are spare, and in a pool tries to make them so.
func (l *lane) hasSpare(bytes int) bool {
	for {
		missing := bytes - l.spareBytes()
		if missing <= 0 {
			return true
		}
		if !l.enlarge(missing) {
			return false
		}
	}
}

// logBytes is set aside for the log of positions, once the lane has one.
func (l *lane) logBytes() int { return l.share / 4 }

func (l *lane) positionBytes() int {
	if l.positions == nil {
		return 0
	}
	return l.logBytes() + poslog.TermBytes*cap(l.vocabulary.terms)
}

// reservePositions makes sure that the lane has a log of positions.
func (l *lane) reservePositions() bool {
	if l.positions != nil {
		return true
	}
	if l.share < positionsShareBytes {
		l.enlarge(positionsShareBytes - l.share)
	}
	for l.logBytes()+poslog.TermBytes*cap(l.vocabulary.terms) > l.spareBytes() {
		if !l.enlarge(l.logBytes()) {
			return false
		}
	}
	l.positions = poslog.New(laneTerms{l}, poslog.Options{
		Folder:       l.options.scratchFolder(),
		Memory:       l.logBytes(),
		MaxHeldBytes: l.options.SpillThreshold,
		MaxSlabBytes: l.options.MaxPartitionBytes,
	})
	return true
}

// isSmall reports whether the arrays are worth keeping for the next build.
func (l *lane) isSmall() bool {
	return l.vocabularyBytes()+l.residentBytes() <= min(l.share/4, maxKeptBytes)
}

// reserveTerms makes sure that a batch of n tokens could all be new.
func (l *lane) reserveTerms(n int) bool {
	v := &l.vocabulary
	if len(v.terms) == 0 {
		v.terms = append(v.terms, term{})
	}
	laterBytes := sortBytesPerTerm
	if l.positions != nil {
		laterBytes += poslog.TermBytes
	}
	return reserve(l, &v.terms, n, laterBytes) &&
		reserve(l, &v.inCell, n, 0) &&
		reserve(l, &v.long, token.BatchBytes, 0) &&
		(2*(len(v.terms)+n) <= len(v.slots) || l.growSlots(len(v.terms)+n))
}

func (l *lane) growSlots(terms int) bool {
	v := &l.vocabulary
	size := max(len(v.slots), minSlots)
	for size < 2*terms {
		size *= 2
	}
	// Both tables are held while one is copied. What is set aside for sorting
	// is not in use yet.
	counted := max(mem.Bytes(v.slots), sortBytesPerTerm*cap(v.terms))
	if !l.hasSpare(slotBytes*size + mem.Bytes(v.slots) - counted) {
		return false
	}
	v.resizeSlots(size)
	return true
}

// reserveCell makes room for the cell that was just counted.
func (l *lane) reserveCell(c *laneColumn) bool {
	return reserve(l, &l.cells, 1, 0) && reserve(l, &l.links, 1, 0) &&
		(c.spilled || reserve(l, &l.resident, len(l.vocabulary.inCell)*sortx.TripleBytes, 1))
}

// reserve makes room in *s for n more values, each of which will later need at
// most extra bytes more.
func reserve[T any](l *lane, s *[]T, n, extra int) bool {
	return n <= cap(*s)-len(*s) || grow(l, s, len(*s)+n, extra)
}

func grow[T any](l *lane, s *[]T, need, extra int) bool {
	var copied int
	if !mem.GrowsInPlace {
		copied = mem.Bytes(*s)
	}
	valueBytes := mem.SizeOf[T]() + extra
	capacity := mem.NextCapacity(*s, need)
	if !l.hasSpare(copied + (capacity-cap(*s))*valueBytes) {
		most := cap(*s) + (l.spareBytes()-copied)/valueBytes
		// Leave some for the arrays that grow along with this one.
		capacity = (cap(*s) + most) / 2
		if capacity < need+need/32 { // too little headroom to be worth growing for
			return false
		}
	}
	if l.counts.postings < fewPostings {
		*s = mem.GrowSparingly(*s, capacity)
	} else {
		*s = mem.Grow(*s, capacity)
	}
	return true
}
