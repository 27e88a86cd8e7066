// Package corpus writes the benchmark corpora, one document a line.
//
// The made-up corpora are seeded: the same arguments always give the same bytes, and a shorter
// corpus is a prefix of a longer one.
package corpus

import (
	"bufio"
	"io"
	"math/rand/v2"
)

const bufferSize = 1 << 20

// generate writes docs lines, each of which appendDoc appends to an empty buffer.
func generate(w io.Writer, docs int, appendDoc func(line []byte, doc int, rng *rand.PCG) []byte) error {
	// Only the raw PCG stream is used, since that cannot change between Go releases.
	rng := rand.NewPCG(1, 1)
	out := bufio.NewWriterSize(w, bufferSize)
	var line []byte
	for doc := range docs {
		line = append(appendDoc(line[:0], doc, rng), '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
