package poslog

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/sortx"
)

func TestScatterEqualsItsTwin(t *testing.T) {
	rng := testutil.Rand(1)
	for tokens := range 300 {
		slots := make([]uint32, 1+rng.IntN(40))
		terms := make([]uint32, tokens)
		for i := range terms {
			terms[i] = rng.Uint32N(uint32(len(slots)))
			slots[terms[i]]++
		}
		sortx.CountsToOffsets(slots)
		first := rng.Uint32()

		want, wantSlots := make([]uint32, tokens), slices.Clone(slots)
		scatterPortable(want, slices.Clone(terms), wantSlots, first)
		got := make([]uint32, tokens)
		scatter(got, terms, slots, first)
		require.Equal(t, want, got)
		require.Equal(t, wantSlots, slots)
	}
}
