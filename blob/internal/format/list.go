package format

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// In both formats a list is blocks of postings, whose skips are read a group at a time.
const (
	GroupBlocks   = 32
	GroupPostings = GroupBlocks * posting.BlockSize
)

// MaxBlockBytes bounds a block's documents and frequencies, in either format.
const MaxBlockBytes = max(2*posting.MaxPatchedBytes, posting.MaxTailBytes)

// List reads the postings of one term after another. It is for one goroutine.
type List interface {
	// Open starts on a list of two or more postings. It may instead do as ReadDocs
	// for all of a short one, which then has no groups and no blocks.
	Open(t *Term, docs *posting.Block) (short bool, err error)
	// FindGroup returns the first group that ends at or after target, or the
	// number of groups.
	FindGroup(target uint32) (int, error)
	LoadGroup(index int, dst *Group) error
	// CoarseBound bounds docs without loading a group, where that is close enough.
	CoarseBound(docs DocRange, n Norm) (bound float64, ok bool)
	BlockBound(b *Block, n Norm) float64
	// ReadDocs decodes a block's documents, and checks them against b.
	ReadDocs(b *Block, docs *posting.Block) error
	// MarkDocs sets bit doc-first of marks for each document of a block, which must fit, if
	// that needs no decoding. ReadFreqs cannot follow it.
	MarkDocs(b *Block, marks []uint64, first uint32) (isDone bool, err error)
	// ReadFreqs decodes the rest of the block that ReadDocs began.
	ReadFreqs(freqs *posting.Block) error
	Describe(b *Block, info *BlockInfo) error
}

// Group is the decoded skips of up to GroupBlocks blocks.
type Group struct {
	Blocks []Block
	// Skips is memory for the blocks' Impacts to point into.
	Skips []byte
}

// Block is what its skip tells of a block of postings.
type Block struct {
	paged.Span
	// Floor is the least that its first document can be.
	Floor, Last uint32
	Count       int
	// A format bounds the block's scores with one of these.
	Impacts []byte
	Score   uint32
	// Bound is the BlockBound under a norm, which is zero until a cursor sets both.
	Bound    float64
	BoundFor Norm
}

// BlockInfo is blob.BlockInfo, where its fields are documented.
type BlockInfo struct {
	Postings      int
	LastDoc       uint32
	Offset, Bytes int64
	Coding        string
	Impacts       []posting.Impact
	ScoreBound    float64
}

// Norm is blob.Norm, where its fields are documented.
type Norm struct{ Base, Slope float64 }

// Density returns freq over the weight of a document of the given length. It is
// the same on every CPU.
func (n Norm) Density(freq, length uint32) float64 {
	return float64(freq) / (n.Base + float64(n.Slope*float64(length)))
}

// BlockCount returns the number of blocks in a list.
func BlockCount(docFreq uint32) int {
	return int((int64(docFreq) + posting.BlockSize - 1) / posting.BlockSize)
}

// GroupCount returns the number of groups in a list.
func GroupCount(docFreq uint32) int { return (BlockCount(docFreq) + GroupBlocks - 1) / GroupBlocks }

// Resize gives g the blocks of one group of a list, each with its Count.
func (g *Group) Resize(docFreq uint32, index int) {
	postings := uint32(min(int64(docFreq)-int64(index)*GroupPostings, GroupPostings))
	count := BlockCount(postings)
	g.Blocks = slices.Grow(g.Blocks[:0], count)[:count]
	for i := range g.Blocks {
		g.Blocks[i].Count = min(int(postings)-i*posting.BlockSize, posting.BlockSize)
		g.Blocks[i].BoundFor = Norm{}
	}
}

// LowBound is the error for a stored bound that some posting of t exceeds.
func LowBound(postings *paged.Section, t *Term) error {
	return postings.Corrupt(t.Ref.Offset, "a score bound of the term %q is too low", t.Text)
}

// CheckListPlace blames a list that does not start at offset, or in which another
// number of postings was found than its term declares.
func CheckListPlace(postings *paged.Section, t *Term, offset int64, found uint32) error {
	if found != t.DocFreq || t.Ref.Offset != offset {
		return postings.Corrupt(t.Ref.Offset, "the list of the term %q is out of place", t.Text)
	}
	return nil
}

// CheckListsEnd blames a section that goes on after its last term's share.
func CheckListsEnd(s *paged.Section, end int64) error {
	if end != s.Size() {
		return s.Corrupt(end, "bytes that belong to no term")
	}
	return nil
}
