package walk

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// bucket counts its listings, and the keys that they have given.
type bucket struct {
	keys            []string // sorted
	listings, given int
}

func (b *bucket) list(folder string) listing {
	b.listings++
	return func(yield func(object.Entry, error) bool) {
		for _, key := range b.keys {
			if below, ok := strings.CutPrefix(key, folder); ok {
				b.given++
				if !yield(object.Entry{Name: below}, nil) {
					return
				}
			}
		}
	}
}

func TestAListingComesInTheOrderOfAWalk(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 1))
		var b bucket
		for range random.IntN(60) {
			names := make([]string, 1+random.IntN(3))
			for i := range names {
				for range 1 + random.IntN(3) {
					names[i] += string("aa0.-"[random.IntN(5)])
				}
			}
			b.keys = append(b.keys, strings.Join(names, "/"))
		}
		slices.Sort(b.keys)
		b.keys = slices.Compact(b.keys)
		want := slices.SortedFunc(slices.Values(b.keys), func(a, b string) int { return slices.Compare(strings.Split(a, "/"), strings.Split(b, "/")) })
		var got []string
		for entry, err := range inWalkOrder(b.list, "", random.IntN(1+int(seed%40))) {
			require.NoError(t, err)
			got = append(got, entry.Name)
		}
		require.Equal(t, want, got, "seed %d", seed)
	}
}

func TestALongListingIsNotHeld(t *testing.T) {
	const most = 10
	var b bucket
	for i := range 1000 {
		b.keys = append(b.keys, fmt.Sprintf("part-%05d-c000.snappy.parquet", i))
	}
	yielded := 0
	for _, err := range inWalkOrder(b.list, "", most) {
		require.NoError(t, err)
		yielded++
		require.LessOrEqual(t, b.given-yielded, most)
	}
	assert.Equal(t, len(b.keys), yielded)
	assert.Equal(t, 2, b.listings)
}
