// Package defaults holds what a search does unless it is told otherwise, and how far a
// boost may go. A blob, a segment folder, the parser and the command line must agree on them.
package defaults

const (
	// Hits is the most hits that a search returns.
	Hits = 10
	// K1 is how much the repeats of a term count in BM25.
	K1 = 1.2
	// B is how much the length of a document counts in BM25.
	B = 0.75
)

// A boost within these limits makes no weight overflow or vanish.
const (
	MinBoost = 1e-9
	MaxBoost = 1e9
)
