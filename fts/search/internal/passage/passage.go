// Package passage finds what a query matches in a text, and picks the passages that
// show it best. It knows no blob and no query tree.
//
// Most tokenizers tell no offsets, so a [Finder] works them out by experiment:
//
//  1. scan.go tokenizes the text as the builder does, and notes each token that is
//     sought as an occurrence: "the 2nd of the 3 times that this section gives it".
//  2. phrase.go tells from their places which occurrences make up a phrase.
//  3. narrow.go halves the stretch of an occurrence, and tokenizes the halves to see
//     which one holds it, until no cut is left. breaks.go says where one may cut.
//  4. choose.go picks the stretches with the weightiest matches, and frame.go gives
//     them their context. In a long text, thin.go drops the hopeless matches on the way.
//
// So any analyzer will do, and the text of a range always gives the token that matched.
// A tokenizer that is a token.Locator does tell offsets, and is spared step 3.
package passage

import (
	"cmp"
	"context"
	"slices"

	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Span is the bytes of a value from Start up to End.
type Span struct{ Start, End int }

func (s Span) size() int { return s.End - s.Start }

func (s Span) holds(other Span) bool { return s.Start <= other.Start && other.End <= s.End }

// Passage is a stretch of a value.
type Passage struct {
	Value int
	Span
	// Marks are in order, inside the passage, and neither overlap nor touch.
	Marks []Span
}

// Context is how much of a text a tokenizer must see, to give the tokens of the whole.
type Context int

const (
	// AnyContext is for a tokenizer of which nothing is known.
	AnyContext Context = iota
	// WordContext is for one that gives the same tokens and places if its text is cut
	// before ASCII white space.
	WordContext
	// ValueContext is for one whose token stands for the whole value.
	ValueContext
)

// Finder finds the passages of one query in any number of texts. It is for one goroutine.
type Finder struct {
	query    *Query
	needs    Context
	scanner  scanner
	narrower narrower
	phrases  phraseMatcher

	// These are valid during a call of Find.
	ctx     context.Context
	values  [][]byte
	chooser chooser
	matches []match
	// thinAt is the number of matches at which the hopeless ones are dropped.
	thinAt int
}

// match is a place where a clause of the query matches.
type match struct {
	value, clause int
	first, last   *occurrence
	// Span is where it is, or is thought to be.
	Span
	// A phrase that needs slop is one match that only counts, and one for each of its
	// words that is only marked. Near the matches that were dropped, none counts.
	counts, isMarked bool
}

// bounds are sure to hold the match.
func (m *match) bounds() Span {
	return Span{min(m.first.Start, m.last.Start), max(m.first.End, m.last.End)}
}

// NewFinder returns a finder of q, which must not change any more.
func NewFinder(q *Query, tokenizer analysis.Tokenizer, needs Context) *Finder {
	f := &Finder{query: q, needs: needs}
	f.scanner.init(q, tokenizer)
	f.narrower.init(tokenizer)
	f.phrases.init(q, f.addMatch)
	f.chooser.init(q)
	return f
}

// Find returns up to count passages of about size bytes, best first. If nothing
// matches, it returns the start of the text.
func (f *Finder) Find(ctx context.Context, values [][]byte, count, size int) ([]Passage, error) {
	f.ctx = ctx
	f.values = values
	f.chooser.count = count
	f.chooser.size = min(size, longest(values))
	f.thinAt = mostMatches
	defer func() { f.ctx, f.values, f.matches = nil, nil, nil }()

	if !f.query.isEmpty() {
		f.scan()
	}
	if len(f.matches) > mostNarrowed {
		f.thin(len(values), 0)
	}
	f.narrowMatches()
	passages := f.frameBest()
	if len(passages) == 0 {
		passages = f.opening()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return passages, nil
}

func longest(values [][]byte) (size int) {
	for _, text := range values {
		size = max(size, len(text))
	}
	return size
}

func (f *Finder) addMatch(m match) {
	f.matches = append(f.matches, m)
}

// narrowMatches gives the matches their exact spans, and sorts them.
func (f *Finder) narrowMatches() {
	var group []*occurrence
	for rest := f.matches; len(rest) > 0; {
		value := rest[0].value
		group = group[:0]
		for ; len(rest) > 0 && rest[0].value == value; rest = rest[1:] {
			group = rest[0].first.enlist(group)
			group = rest[0].last.enlist(group)
		}
		f.narrower.narrowAll(f.ctx, f.values[value], group)
	}
	for i := range f.matches {
		f.matches[i].Span = f.matches[i].bounds()
	}
	sortMatches(f.matches)
}

func sortMatches(matches []match) {
	slices.SortStableFunc(matches, func(a, b match) int {
		if a.value != b.value {
			return a.value - b.value
		}
		return cmp.Compare(a.Start, b.Start)
	})
}
