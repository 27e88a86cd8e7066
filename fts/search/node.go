package search

import "fmt"

// Node is a query, or a part of one: a [Term], [Text], [Phrase], [TermPhrase], [Prefix],
// [Wildcard], [Regexp], [Fuzzy], [Range], [All], [Boost] or [Bool]. A search only reads it.
//
// Where a node's Column is empty, it is sought in each of Query.Columns, or else in all,
// and its scores there add up. A column's Boost in Query.Columns counts only for such nodes.
//
// String gives Lucene's classic syntax where there is one, and never a control character.
type Node interface {
	fmt.Stringer
	// value is the node itself, even if it is called through a pointer.
	value() Node
}

// These are the limits of a tree. To exceed one is an ErrQuery.
const (
	// MaxDepth is the most nodes on the way from the root to a leaf.
	MaxDepth = 64
	// MaxClauses is the most leaves, and the most terms in one phrase.
	MaxClauses = 1024
	// MaxPatterns is the most leaves that are a Prefix, Wildcard, Regexp, Fuzzy or Range.
	MaxPatterns = 64
	// MaxExpansions is the most terms that those may match together, in one blob.
	MaxExpansions = 1 << 20
	// MaxPatternBytes is the longest text of a Wildcard, Regexp or Fuzzy.
	MaxPatternBytes = 256
	// MaxEdits is the most Edits of a Fuzzy.
	MaxEdits = 2
	// MaxSlop is the most Slop. With the empty places between any two of the phrase's terms,
	// it must be below fts.ValueGap, so that no phrase runs from one value of a cell into the next.
	MaxSlop = 100
)

// Term matches the documents that hold a term. Text is not analyzed or folded, so
// it must be as the column's analyzer gives it.
type Term struct{ Column, Text string }

// Text matches analyzed text, by the rules of Query.Text and Query.And. A * in it is
// no prefix. If it gives no token, as a stop word does, it is left out of its Bool.
type Text struct {
	Column, Text string
	// And asks that every word match. Otherwise any one token is enough.
	And bool
}

// Phrase matches the tokens of analyzed text, in their order and at their distances. A
// stop word inside it stands for any one word. If it gives no token, it is left out of its Bool.
//
// It scores as one term, whose idf is the sum of its terms', and whose tf is the number
// of its matches. A match that needs a slop of n counts 1/(1 + n).
//
// Unless it takes just one place, it needs a column with positions, or else the search
// fails with a blob.ErrNoPositions. Without a Column, it is sought where it can be.
type Phrase struct {
	Column, Text string
	// Slop, up to MaxSlop, is how far the tokens may be moved, as in Lucene: 1 allows a
	// word between two of them, and 2 allows two neighbours to swap.
	Slop int
}

// TermPhrase is a [Phrase] of ready terms, which are not analyzed or folded.
type TermPhrase struct {
	Column string
	Terms  []PlacedTerm
	Slop   int
}

// PlacedTerm is a term of a phrase. Only the distances between positions matter. Where
// several terms share a position, any one of them is enough.
type PlacedTerm struct {
	Text     string
	Position uint32
}

// Prefix matches the terms that start with Text, which is folded as a word before a * is
// under Query.Prefix. They score together as one term. An empty Text matches every term.
type Prefix struct{ Column, Text string }

// Wildcard matches the terms that fit a pattern as a whole. They score together as one term.
//
// In Pattern, * stands for any characters, ? for one, and \ makes the next one plain. Plain
// characters are folded as the column folds case and accents, but not stemmed or split.
type Wildcard struct{ Column, Pattern string }

// Regexp matches the terms that fit a regular expression as a whole. They score together
// as one term.
//
// Pattern has the syntax of package regexp, without \b. Its characters
// are folded as those of a [Wildcard] are, and classes such as [A-Z] too.
type Regexp struct{ Column, Pattern string }

// Fuzzy matches the terms that are a few edits from Text. An edit adds, drops or changes
// a character, or swaps two neighbours. Text is analyzed if that gives one token, and
// otherwise folded like a [Wildcard].
//
// For each number of edits from 0 to Edits, the terms within it score together as one
// term. The score is the mean of those, so nearer terms score higher.
type Fuzzy struct {
	Column, Text string
	// Edits is from 0 to MaxEdits.
	Edits int
}

// Range matches the terms from Low to High in byte order, and scores 1. The ends are
// folded like a [Wildcard], and an empty one is open.
type Range struct {
	Column, Low, High       string
	ExcludeLow, ExcludeHigh bool
}

// All matches every document, and scores 1.
type All struct{}

// Boost multiplies the scores of a node.
type Boost struct {
	Node Node
	// Factor is from 1e-9 to 1e9, or zero for a node that matches and does not score.
	Factor float64
}

// Bool joins clauses. Its score is the sum of those in Must and Should that match.
//
// With only MustNot, it matches all other documents, and scores 0. With no clause, it
// matches none, and is left out of a Bool around it.
type Bool struct {
	Must, Should, MustNot []Node
	// Filter is like Must, but does not score.
	Filter []Node
	// MinShould is how many of Should must match. Without Must or Filter, at least one must.
	MinShould int
}

func (n Term) value() Node       { return n }
func (n Text) value() Node       { return n }
func (n Phrase) value() Node     { return n }
func (n TermPhrase) value() Node { return n }
func (n Prefix) value() Node     { return n }
func (n Wildcard) value() Node   { return n }
func (n Regexp) value() Node     { return n }
func (n Fuzzy) value() Node      { return n }
func (n Range) value() Node      { return n }
func (n All) value() Node        { return n }
func (n Boost) value() Node      { return n }
func (n Bool) value() Node       { return n }
