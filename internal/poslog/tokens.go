package poslog

import (
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/sortx"
)

// tokens are those that wait for a slab, in the order of the text.
type tokens struct {
	capacity int
	terms    []uint32
	// rows has their positions, most of which are one after the one before.
	rows []row
	// Of the first so many tokens, slots counts each term's, and seen lists the terms.
	counted     int
	slots, seen []uint32
}

// row is so many tokens, at the place first and those that follow it.
type row struct{ first, count uint32 }

const (
	// There is room for a row, and for a term of its own, for each so many tokens.
	tokensPerRow  = 4
	tokensPerTerm = 8

	rowBytes  = 8
	termBytes = 4 + 4 + sortx.LexOrderBytes // seen, ranked, and ranking it
	// sortedBytes is a token's term and its sorted position.
	sortedBytes   = 4 + 4
	bytesPerToken = sortedBytes + rowBytes/tokensPerRow + termBytes/tokensPerTerm

	// scatteredAtOnce is so few that the lines which they write to stay in the CPU's first cache.
	scatteredAtOnce = 256

	minTokens = 2 * token.BatchTokens
)

func (t *tokens) maxRows() int  { return max(t.capacity/tokensPerRow, minTokens) }
func (t *tokens) maxTerms() int { return max(t.capacity/tokensPerTerm, minTokens) }

// hasRoom reports whether n more tokens fit, even if each has a row of its own.
func (t *tokens) hasRoom(n int) bool {
	return len(t.terms)+n <= t.capacity && len(t.rows)+n <= t.maxRows()
}

// room returns the space for n tokens that fit.
func (t *tokens) room(n int) []uint32 {
	grow(&t.terms, n, t.capacity)
	grow(&t.rows, n, t.maxRows())
	return t.terms[len(t.terms):][:n]
}

func grow[T any](s *[]T, n, most int) {
	if need := len(*s) + n; need > cap(*s) {
		*s = mem.Grow(*s, min(max(need, 4*cap(*s)), most))
	}
}

// keep takes the next count tokens of that space, at first and the places that follow it.
func (t *tokens) keep(first, count uint32) {
	t.terms = t.terms[:len(t.terms)+int(count)]
	if last := len(t.rows) - 1; last >= 0 && t.rows[last].first+t.rows[last].count == first {
		t.rows[last].count += count
		return
	}
	t.rows = append(t.rows, row{first, count})
}

// dropUncounted forgets the tokens that are not counted.
func (t *tokens) dropUncounted() {
	for excess := uint32(len(t.terms) - t.counted); excess > 0; {
		last := &t.rows[len(t.rows)-1]
		dropped := min(excess, last.count)
		last.count -= dropped
		excess -= dropped
		if last.count == 0 {
			t.rows = t.rows[:len(t.rows)-1]
		}
	}
	t.terms = t.terms[:t.counted]
}

// canCount reports whether n more terms may be seen, and makes room for them. All
// terms are below termCount.
func (t *tokens) canCount(n, termCount int) bool {
	if len(t.seen)+n > t.maxTerms() {
		return false
	}
	grow(&t.seen, n, t.maxTerms())
	if old := len(t.slots); termCount > old {
		t.slots = mem.Grow(t.slots, termCount)[:termCount]
		clear(t.slots[old:])
	}
	return true
}

// count adds so many tokens to each of the terms that canCount made room for.
func (t *tokens) count(terms, tokens []uint32) {
	slots := t.slots
	n := len(t.seen)
	seen := t.seen[:n+len(terms)]
	for i, term := range terms {
		// A term is kept only if it is new. As a branch, that would make each
		// cache miss wait for the one before.
		before := slots[term]
		slots[term] = before + tokens[i]
		seen[n] = term
		if before == 0 {
			n++
		}
	}
	t.seen = seen[:n]
}

// scatterCounted moves the positions of the tokens that are counted to where their slots
// say, and removes those tokens.
func (t *tokens) scatterCounted(positions []uint32) {
	terms := t.terms[:t.counted]
	rows := t.rows
	for len(terms) > 0 {
		r := &rows[0]
		n := min(r.count, uint32(len(terms)), scatteredAtOnce)
		scatter(positions, terms[:n], t.slots, r.first)
		terms = terms[n:]
		r.first += n
		r.count -= n
		if r.count == 0 {
			rows = rows[1:]
		}
	}
	t.terms = t.terms[:copy(t.terms, t.terms[t.counted:])]
	t.rows = t.rows[:copy(t.rows, rows)]
	t.counted = 0
}

func (t *tokens) free() {
	mem.Free(&t.terms)
	mem.Free(&t.rows)
	mem.Free(&t.slots)
	mem.Free(&t.seen)
}
