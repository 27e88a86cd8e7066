package inspect

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// Top keeps the N commonest terms that it is shown, in memory for 2N.
type Top struct {
	N     int
	terms []blob.Term
	floor uint32 // no term this rare can get in
}

// Add takes terms in byte order, so of two as common the first wins.
func (t *Top) Add(term blob.Term) {
	if term.DocFreq <= t.floor {
		return
	}
	term.Text = bytes.Clone(term.Text)
	t.terms = append(t.terms, term)
	if len(t.terms)/2 >= t.N {
		t.floor = t.Terms()[t.N-1].DocFreq
	}
}

// Terms returns them, commonest first.
func (t *Top) Terms() []blob.Term {
	slices.SortStableFunc(t.terms, func(a, b blob.Term) int { return cmp.Compare(b.DocFreq, a.DocFreq) })
	t.terms = t.terms[:min(len(t.terms), t.N)]
	return t.terms
}
