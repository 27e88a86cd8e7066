// Package defaults holds what a search does unless it is told otherwise. A blob, a
// segment folder and the command line must agree on it.
package defaults

const (
	// Hits is the most hits that a search returns.
	Hits = 10
	// K1 is how much the repeats of a term count in BM25.
	K1 = 1.2
	// B is how much the length of a document counts in BM25.
	B = 0.75
)
