package corpus

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
)

const (
	zipfTerms         = 10_000
	zipfDocWords      = 200
	oneWordTerms      = 100_000
	columnCellWords   = 4
	logLineIDs        = 5
	oneTermRepeats    = 1000 // in each document
	oneTermFillerOdds = 4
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

// OneTerm writes documents that each have the term x a thousand times. Another letter follows
// about one x in four, so that the gaps between its positions differ and cannot be coded in no bits.
func OneTerm(w io.Writer, docs int) error {
	const fillers = "abcdefgh"
	return generate(w, docs, func(line []byte, _ int, rng *rand.PCG) []byte {
		for range oneTermRepeats {
			line = append(line, "x "...)
			if rng.Uint64()%oneTermFillerOdds == 0 {
				line = append(line, fillers[rng.Uint64()%uint64(len(fillers))], ' ')
			}
		}
		return line[:len(line)-1]
	})
}

// OneDocument writes the given number of Zipf's documents as a single line, of 2,011 bytes for
// each. It never holds that line.
func OneDocument(w io.Writer, parts int) error {
	if err := Zipf(lineJoiner{w}, parts); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

// A lineJoiner writes a space for each newline.
type lineJoiner struct{ out io.Writer }

func (j lineJoiner) Write(text []byte) (int, error) {
	return j.out.Write(bytes.ReplaceAll(text, []byte("\n"), []byte(" ")))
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
