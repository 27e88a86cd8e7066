// Package termset tells which terms fit a prefix, a range, a regular expression or a
// fuzzy word. It knows no blob and no analyzer.
//
// A [Set] is a stretch of the dictionary, which an automaton may thin out. Where the
// automaton refuses the start of a term, it also tells how far a walk can skip.
package termset

import (
	"slices"
	"unicode/utf8"
)

// Set is a set of terms. It is for one goroutine.
type Set struct {
	// From is the least term that may be in the stretch, and Before the least that is
	// past it, or empty if none is.
	From, Before string
	// Others are terms of the set outside the stretch.
	Others []string

	automaton automaton // nil for the whole stretch
	skipTo    []byte
}

// automaton reads a term a character at a time. A state is valid until the next start.
type automaton interface {
	start() state
	step(from state, r rune) state
	accepts(state) bool
}

type state int32

// dead is the state from which nothing is accepted.
const dead state = 0

// Prefix returns the terms that start so, and the others.
func Prefix(prefix string, others ...string) *Set {
	return &Set{From: prefix, Before: string(pastPrefix([]byte(prefix))), Others: others}
}

// Range returns the terms from low to high. An empty end is open.
func Range(low, high string, excludeLow, excludeHigh bool) *Set {
	const leastByte = "\x00"
	if excludeLow {
		low += leastByte
	}
	if high != "" && !excludeHigh {
		high += leastByte
	}
	return &Set{From: low, Before: high}
}

// pastPrefix turns a prefix into the least text above all that start with it. That is
// empty if there is none.
func pastPrefix(prefix []byte) []byte {
	const lastByte = 0xff
	for len(prefix) > 0 && prefix[len(prefix)-1] == lastByte {
		prefix = prefix[:len(prefix)-1]
	}
	if len(prefix) > 0 {
		prefix[len(prefix)-1]++
	}
	return prefix
}

// Has reports whether a term is in the set.
func (s *Set) Has(term []byte) bool {
	if string(term) < s.From || s.EndsBefore(term) {
		return slices.Contains(s.Others, string(term))
	}
	has, _ := s.Test(term)
	return has
}

// EndsBefore reports whether a term is past the stretch.
func (s *Set) EndsBefore(term []byte) bool { return s.Before != "" && string(term) >= s.Before }

// Test is Has for a term of the stretch. No later term below skipTo is in the set. That
// may be empty, and is valid until the next call.
func (s *Set) Test(term []byte) (has bool, skipTo []byte) {
	if s.automaton == nil {
		return true, nil
	}
	current := s.automaton.start()
	for at := 0; at < len(term); {
		r, size := utf8.DecodeRune(term[at:])
		next := s.automaton.step(current, r)
		if next == dead {
			return false, s.skipPast(term[:at+size], current)
		}
		current = next
		at += size
	}
	return s.automaton.accepts(current), nil
}

// skipPast takes the start of a term, whose last character led nowhere from a state.
func (s *Set) skipPast(start []byte, from state) []byte {
	if !utf8.Valid(start) {
		return nil // other terms may complete a broken character
	}
	s.skipTo = pastPrefix(append(s.skipTo[:0], start...))
	last := &s.skipTo[len(s.skipTo)-1]
	for *last < utf8.RuneSelf && s.automaton.step(from, rune(*last)) == dead {
		*last++
	}
	return s.skipTo
}
