package live

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNumbersAreThoseOfCountingOneByOne(t *testing.T) {
	type place struct {
		blob int
		doc  uint32
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var numbering Numbering
		var places []place
		for blob := range random.IntN(6) {
			documents := random.Uint32N(6)
			first := len(places)
			var dead []uint32
			for doc := range documents {
				if random.IntN(2) == 0 {
					dead = append(dead, doc)
				} else {
					places = append(places, place{blob, doc})
				}
			}
			for i, p := range places[first:] {
				require.EqualValues(t, i, Before(p.doc, dead))
			}
			numbering.Add(documents, dead)
		}
		require.EqualValues(t, len(places), numbering.Count())
		for number, want := range places {
			blob, doc, found := numbering.Find(uint64(number))
			require.True(t, found)
			require.Equal(t, want, place{blob, doc})
		}
		_, _, found := numbering.Find(numbering.Count())
		require.False(t, found)
	}
}
