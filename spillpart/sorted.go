package spillpart

import (
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// Sorted gives back the postings of the spilled terms. It is not safe for
// concurrent use.
type Sorted struct {
	partitions []*pairReader
	err        error
}

// Read fills docs and freqs with the next postings of term. Terms must be read
// whole, and in rank order. After an error it gives no document that was not
// added, or zero.
func (s *Sorted) Read(term uint32, docs, freqs []uint32) {
	r := s.partitions[int(term)&(len(s.partitions)-1)]
	for len(docs) > 0 {
		if r.at == posting.BlockSize {
			if r.fill(); s.err == nil {
				s.err = r.blocks.Err()
			}
		}
		n := copy(docs, r.docs[r.at:])
		copy(freqs, r.freqs[r.at:])
		docs, freqs, r.at = docs[n:], freqs[n:], r.at+n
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
		if w.n += count; w.n == posting.BlockSize {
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
func (w *pairWriter) finish() (*pairReader, error) {
	if w.n > 0 {
		w.flush()
	}
	chain, err := w.blocks.Detach()
	return &pairReader{blocks: packed.Reader{Reader: w.file.NewReader(chain)}, at: posting.BlockSize}, err
}

type pairReader struct {
	blocks      packed.Reader
	docs, freqs posting.Block
	at          int
}

func (r *pairReader) fill() {
	r.blocks.Docs(&r.docs)
	r.blocks.Values(&r.freqs)
	r.at = 0
}
