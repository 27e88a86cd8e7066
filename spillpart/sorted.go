package spillpart

import (
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// Sorted gives back the postings of the spilled terms. Those of a partition's terms
// follow each other in rank order. It is not safe for concurrent use.
type Sorted struct {
	partitions []packed.Reader
	err        error
}

// Partitions returns their number.
func (s *Sorted) Partitions() int { return len(s.partitions) }

// Partition returns the one that has a term's postings.
func (s *Sorted) Partition(term uint32) int { return int(term) & (len(s.partitions) - 1) }

// ReadBlock gives the next postings of a partition. Past its last one, and after
// an error, a document is zero or one that was added.
func (s *Sorted) ReadBlock(partition int, docs, freqs *posting.Block) {
	r := &s.partitions[partition]
	r.Docs(docs)
	r.Values(freqs)
	if s.err == nil {
		s.err = r.Err()
	}
}

// Err returns the first error.
func (s *Sorted) Err() error { return s.err }

// pairWriter packs sorted pairs into a chain.
type pairWriter struct {
	file        *scratch.File
	blocks      packed.Writer
	docs, freqs posting.Block
	n           int
}

func newPairWriter(file *scratch.File) *pairWriter {
	return &pairWriter{file: file, blocks: packed.Writer{Spool: file.NewSpool(0)}}
}

func (w *pairWriter) write(pairs []sortx.Pair) {
	for len(pairs) > 0 {
		count := min(len(pairs), posting.BlockSize-w.n)
		docs, freqs := w.docs[w.n:][:count], w.freqs[w.n:][:count]
		for i, pair := range pairs[:count] {
			docs[i], freqs[i] = pair.Doc, pair.Freq
		}
		pairs = pairs[count:]
		w.n += count
		if w.n == posting.BlockSize {
			w.flush()
		}
	}
}

func (w *pairWriter) flush() {
	w.blocks.Docs(&w.docs)
	w.blocks.Values(&w.freqs)
	w.n = 0
}

// finish returns a reader of what was written, and starts a new chain.
func (w *pairWriter) finish() (packed.Reader, error) {
	if w.n > 0 {
		w.flush()
	}
	chain, err := w.blocks.Detach()
	return packed.Reader{Reader: w.file.NewReader(chain)}, err
}
