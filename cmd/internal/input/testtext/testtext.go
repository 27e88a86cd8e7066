// Package testtext makes up text for the benchmarks of reading. It has the commas,
// quotes and line breaks that CSV and JSON must escape.
package testtext

import (
	"math/rand/v2"
	"strings"
)

var words = strings.Fields(`the of and a to in is that harbour lights, ships wait. evening tide
	rope anchor; quay morning (north) crew vessel sailing weather coast water long night`)

// Word returns one word.
func Word(random *rand.Rand) string { return words[random.IntN(len(words))] }

// Prose returns one line of 1 to mostWords words, of which a few are in quotes.
func Prose(random *rand.Rand, mostWords int) string {
	const wordsPerQuote = 100
	var text strings.Builder
	for range 1 + random.IntN(mostWords) {
		word := Word(random)
		if random.IntN(wordsPerQuote) == 0 {
			word = `"` + word + `"`
		}
		text.WriteString(word + " ")
	}
	return text.String()
}

// Paragraphs returns 1 to mostLines lines of prose.
func Paragraphs(random *rand.Rand, mostLines int) string {
	const mostWords = 100
	var text strings.Builder
	for range 1 + random.IntN(mostLines) {
		text.WriteString(Prose(random, mostWords) + "\n")
	}
	return text.String()
}
