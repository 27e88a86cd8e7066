// Package posting codes lists of (document, term frequency) pairs into blocks
// and back, and defines the term stream that carries them to a blob.
//
// A [Stream] hands over a column's terms, and fills a [Chunk] with their postings.
// A writer cuts each list into full blocks, each a [Block] of documents and one of
// frequencies, and a tail. [AppendDocs], [AppendFreqs] and [AppendTail] code them,
// and each has a Read function that undoes it. [Pack] is the bit packing under the
// blocks. A [Bound] sums up postings as a few [Impact] values, by which a search
// can skip them.
//
// The codings are drawn in block.go, patched.go, tail.go and pack.go.
package posting

// Stream is a term stream: one column's terms in byte order, each with its
// postings in document order, handed over in pieces of the reader's choosing.
//
// The empty term, which no analyzer gives, comes first and stands for the
// column's cells: it has a posting for each document with any token, whose
// frequency is the document's length. So whatever moves or merges postings does
// the same for lengths.
//
// A stream serves one goroutine at a time.
type Stream interface {
	// Next moves to the next term, once all postings of the last one were read.
	// The term is valid until the next call of Next. A docFreq of zero ends the
	// stream.
	Next() (term []byte, docFreq uint32)
	// Read appends the term's next n postings to dst, which has room for them.
	// It does so even after an error, but with values that mean nothing.
	Read(dst *Chunk, n int)
	// Err returns the error that ended or spoiled the stream.
	Err() error
}

// PositionStream is the Stream of a column that keeps positions. A posting has as
// many as its frequency, and none is below the one before. The empty term has none.
type PositionStream interface {
	Stream
	// ReadPositions fills dst with the next positions of the postings that Read has
	// given, in their order. It may lag behind Read, and stop inside a posting, but
	// all of a term's are read before the next call of Next. After an error they mean
	// nothing.
	ReadPositions(dst []uint32)
}

// Chunk is a piece of one or more posting lists. Its slices have equal length.
type Chunk struct {
	Docs  []uint32
	Freqs []uint32
	// Lengths holds each document's token count, which score bounds need.
	Lengths []uint32
}

// NewChunk returns an empty chunk with room for n postings.
func NewChunk(n int) Chunk {
	all := make([]uint32, 3*n)
	return Chunk{Docs: all[:0:n], Freqs: all[n : n : 2*n], Lengths: all[2*n : 2*n]}
}

// Len returns the number of postings.
func (c *Chunk) Len() int { return len(c.Docs) }

// Truncate keeps the first n postings.
func (c *Chunk) Truncate(n int) {
	c.Docs, c.Freqs, c.Lengths = c.Docs[:n], c.Freqs[:n], c.Lengths[:n]
}

// Extend adds n postings within the chunk's capacity, for the caller to fill.
func (c *Chunk) Extend(n int) (docs, freqs, lengths []uint32) {
	at := len(c.Docs)
	c.Truncate(at + n)
	return c.Docs[at:][:n], c.Freqs[at:][:n], c.Lengths[at:][:n]
}

// Slice returns the postings from i up to j, in shared memory.
func (c *Chunk) Slice(i, j int) Chunk {
	return Chunk{c.Docs[i:j], c.Freqs[i:j], c.Lengths[i:j]}
}

// Append adds the postings of src from i up to j, within the chunk's capacity.
func (c *Chunk) Append(src *Chunk, i, j int) {
	docs, freqs, lengths := c.Extend(j - i)
	if j-i == 1 { // the usual list is too short to be worth three calls
		docs[0], freqs[0], lengths[0] = src.Docs[i], src.Freqs[i], src.Lengths[i]
		return
	}
	copy(docs, src.Docs[i:j])
	copy(freqs, src.Freqs[i:j])
	copy(lengths, src.Lengths[i:j])
}
