package format

import "github.com/ftsblob/ftsblob/blob/internal/paged"

// Column is the index of one column.
type Column interface {
	Info() ColumnInfo
	Stats() (ColumnStats, error)
	AverageLength() float64
	// Lookup gives a term whose Text must not be used.
	Lookup(text []byte) (t Term, found bool, err error)
	// Terms starts at from, or a little before.
	Terms(from []byte, pass paged.Pass) (Terms, error)
	NewList(pass paged.Pass) List
	NewLengths(pass paged.Pass) Lengths
	// NewPositions is only for a column that keeps positions.
	NewPositions(pass paged.Pass) Positions
	// Disagreement returns the error for lengths that do not match the postings.
	Disagreement() error
}

// Terms steps through a dictionary.
type Terms interface {
	// Next returns nil at the end. The term is valid until the next call.
	Next() (*Term, error)
}

// Term is an entry of a dictionary.
type Term struct {
	Text    []byte
	DocFreq uint32
	Ref     TermRef
}

// TermRef leads to a term's postings, or is its only one.
type TermRef struct {
	FirstDoc, FirstFreq               uint32
	Offset                            int64
	BlockBytes, SkipBytes, GroupBytes int64
	// Positions locates the term's positions, unless it has only LonePosition.
	Positions    paged.Span
	LonePosition uint32
}

// ListBytes returns the size of the term's blocks, skips and groups.
func (r *TermRef) ListBytes() int64 { return r.BlockBytes + r.SkipBytes + r.GroupBytes }

// ColumnStats is blob.ColumnStats, where its fields are documented.
type ColumnStats struct {
	Terms, Postings, Tokens int64
	NonEmpty                uint32
}

// DocRange is the documents from First to Last.
type DocRange struct{ First, Last uint32 }

// AllDocs covers any blob.
var AllDocs = DocRange{0, MaxDocuments - 1}

// Size returns the number of documents.
func (r DocRange) Size() int64 { return int64(r.Last) - int64(r.First) + 1 }

// Locator is a Column that can tell where its parts lie, so that those of a far blob are fetched
// together. Each Want adds to the next round of the file.
type Locator interface {
	// WantTerms takes an empty before for no end. It reads the dictionary's index.
	WantTerms(from, before []byte) error
	// WantList and WantPositions take a span of their section.
	WantList(span paged.Span)
	WantPositions(span paged.Span)
	// ChunkOffsets is the span of positions that Chunk reads.
	ChunkOffsets(t *Term) paged.Span
	// Chunk is the span of the positions of one block of postings.
	Chunk(reader Positions, t *Term, block int) (paged.Span, error)
	LengthBytes() int64
	WantLengths()
	WantLengthIndex()
}

// Expecter is a Column, IDs or Stored that can start to fetch what a long pass over it reads
// first. It does so only for a far blob.
type Expecter interface{ Expect() }

// Expect does nothing for any other part.
func Expect(part any) {
	if e, ok := part.(Expecter); ok {
		e.Expect()
	}
}
