package termset

import (
	"fmt"
	"sync"
	"unicode/utf8"

	"github.com/blevesearch/vellum/levenshtein"
)

// builders are by number of edits. Each takes milliseconds to make.
var builders = [...]func() (*levenshtein.LevenshteinAutomatonBuilder, error){1: builderOf(1), 2: builderOf(2)}

func builderOf(edits uint8) func() (*levenshtein.LevenshteinAutomatonBuilder, error) {
	return sync.OnceValues(func() (*levenshtein.LevenshteinAutomatonBuilder, error) {
		const withSwaps = true
		return levenshtein.NewLevenshteinAutomatonBuilder(edits, withSwaps)
	})
}

// Fuzzy returns the terms within 0, 1 or 2 edits of a word.
func Fuzzy(word string, edits int) (*Set, error) {
	if edits == 0 {
		return &Set{From: word, Before: word + "\x00"}, nil
	}
	builder, err := builders[edits]()
	if err != nil {
		return nil, err
	}
	dfa, err := builder.BuildDfa(string([]rune(word)), uint8(edits))
	if err != nil {
		return nil, fmt.Errorf("the word is too long for %d edits: %w", edits, err)
	}
	return &Set{automaton: nearWord{dfa}}, nil
}

// nearWord feeds characters to an automaton of bytes.
type nearWord struct{ dfa *levenshtein.DFA }

func (n nearWord) start() state { return state(n.dfa.Start()) }

func (n nearWord) step(from state, r rune) state {
	var encoded [utf8.UTFMax]byte
	at := int(from)
	for _, b := range utf8.AppendRune(encoded[:0], r) {
		at = n.dfa.Accept(at, b)
	}
	if !n.dfa.CanMatch(at) {
		return dead
	}
	return state(at)
}

func (n nearWord) accepts(s state) bool { return n.dfa.IsMatch(int(s)) }
