package corpus

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
)

const (
	vectorVocabulary = 30_000
	vectorTerms      = 120
	heaviestWeight   = 300
)

// Vectors writes JSON Lines shaped like the output of a learned sparse model, as Anserini takes it:
//
//	{"id":"d0","contents":"","vector":{"kalo":57,"##ri":3}}
//
// Each has 120 different terms out of 30,000, drawn with Zipf exponent 1. Their weights lie
// between 1 and 300, and most are small.
func Vectors(w io.Writer, docs int) error {
	ranks := newZipfWords(vectorVocabulary)
	pieces := wordPieces(vectorVocabulary)
	nextDoc := make([]int, vectorVocabulary) // the first that may have the term again
	return generate(w, docs, func(line []byte, doc int, rng *rand.PCG) []byte {
		line = fmt.Appendf(line, `{"id":"d%d","contents":"","vector":{`, doc)
		for terms := 0; terms < vectorTerms; {
			rank := ranks.draw(rng)
			if nextDoc[rank] > doc {
				continue
			}
			nextDoc[rank] = doc + 1
			terms++
			weight := 1 + rng.Uint64()%(1+rng.Uint64()%heaviestWeight)
			line = append(append(append(line, '"'), pieces[rank]...), `":`...)
			line = append(strconv.AppendUint(line, weight, 10), ',')
		}
		return append(line[:len(line)-1], "}}"...)
	})
}

// wordPieces makes up different words of one to four syllables. One in five starts with ##,
// as the pieces that go on a word do in BERT's vocabulary.
func wordPieces(count int) []string {
	const (
		consonants    = "bcdfghklmnprstvw"
		vowels        = "aeiou"
		mostSyllables = 4
		suffixOdds    = 5
	)
	rng := rand.NewPCG(2, 2)
	var pieces []string
	seen := map[string]bool{}
	for len(pieces) < count {
		var piece []byte
		if rng.Uint64()%suffixOdds == 0 {
			piece = []byte("##")
		}
		for range 1 + rng.Uint64()%mostSyllables {
			piece = append(piece, consonants[rng.Uint64()%uint64(len(consonants))], vowels[rng.Uint64()%uint64(len(vowels))])
		}
		if !seen[string(piece)] {
			seen[string(piece)] = true
			pieces = append(pieces, string(piece))
		}
	}
	return pieces
}
