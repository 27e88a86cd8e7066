package corpus

import (
	"fmt"
	"io"
	"math/rand/v2"
)

const (
	zipfTerms       = 10_000
	zipfDocWords    = 200
	oneWordTerms    = 100_000
	columnCellWords = 4
	logLineIDs      = 5
)

// Zipf writes the shape of infino's own benchmark: each document is one unique token
// (doc0000123) and 200 drawn with Zipf exponent 1 from term00000, the commonest, to term09999.
func Zipf(w io.Writer, docs int) error {
	words := newZipfWords(zipfTerms)
	return generate(w, docs, func(line []byte, doc int, rng *rand.PCG) []byte {
		line = fmt.Appendf(line, "doc%07d ", doc)
		return words.appendWords(line, zipfDocWords, rng)
	})
}

// Logs writes log lines with five random ids each, so the vocabulary never stops growing.
func Logs(w io.Writer, docs int) error {
	return generate(w, docs, func(line []byte, _ int, rng *rand.PCG) []byte {
		line = append(line, "request served"...)
		for range logLineIDs {
			line = fmt.Appendf(line, " %016x", rng.Uint64())
		}
		return line
	})
}

// OneWord writes one word a line, drawn evenly from word00000 to word99999.
func OneWord(w io.Writer, docs int) error {
	return generate(w, docs, func(line []byte, _ int, rng *rand.PCG) []byte {
		return fmt.Appendf(line, "word%05d", rng.Uint64()%oneWordTerms)
	})
}

// Columns writes JSON Lines with the fields c000, c001 and so on, each of four Zipf words.
func Columns(w io.Writer, docs, columns int) error {
	words := newZipfWords(zipfTerms)
	return generate(w, docs, func(line []byte, _ int, rng *rand.PCG) []byte {
		line = append(line, '{')
		for column := range columns {
			if column > 0 {
				line = append(line, ',')
			}
			line = fmt.Appendf(line, `"c%03d":"`, column)
			line = append(words.appendWords(line, columnCellWords, rng), '"')
		}
		return append(line, '}')
	})
}
