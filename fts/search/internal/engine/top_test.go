package engine

import (
	"container/heap"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// libraryTop is topDocs as container/heap would have it. It takes the library's quickest way: Init
// and Fix, unlike Push and Pop, allocate nothing.
type libraryTop struct{ topDocs }

func (t *libraryTop) Len() int           { return len(t.docs) }
func (t *libraryTop) Less(i, j int) bool { return t.docs[i].isWorseThan(t.docs[j]) }
func (t *libraryTop) Swap(i, j int)      { t.docs[i], t.docs[j] = t.docs[j], t.docs[i] }
func (t *libraryTop) Push(any)           { panic("unused") }
func (t *libraryTop) Pop() any           { panic("unused") }

func (t *libraryTop) offer(d scoredDoc) {
	if len(t.docs) == t.k {
		t.docs[0] = d
		heap.Fix(t, 0)
	} else {
		t.docs = append(t.docs, d)
		if len(t.docs) < t.k {
			return
		}
		heap.Init(t)
	}
	t.toBeat = t.docs[0].score
}

// randomOffers returns those of 100,000 documents with random scores that a search would offer.
func randomOffers(seed, k int) (offers []scoredDoc) {
	rng := testutil.Rand(seed)
	top := libraryTop{topDocs{k: k}}
	for doc := range uint32(100_000) {
		d := scoredDoc{doc, 1 + points(rng.IntN(10_000))}
		if d.score > top.toBeat {
			offers = append(offers, d)
			top.offer(d)
		}
	}
	return offers
}

func TestTopKeepsTheBest(t *testing.T) {
	for _, k := range []int{1, 2, 3, 10, 1000} {
		offers := randomOffers(k, k)
		top := topDocs{k: k}
		for _, d := range offers {
			top.offer(d)
		}
		want := slices.SortedFunc(slices.Values(offers), bestFirst)[:k]
		require.Equal(t, want, slices.SortedFunc(slices.Values(top.docs), bestFirst))
	}
}

// BenchmarkHeap times the offers of one search.
func BenchmarkHeap(b *testing.B) {
	for _, k := range []int{10, 100, 1000} {
		searches := make([][]scoredDoc, 256) // too many for the CPU to learn the branches
		for i := range searches {
			searches[i] = randomOffers(i, k)
		}
		measure := func(name string, top *topDocs, offer func(scoredDoc)) {
			b.Run(fmt.Sprintf("k=%d/%s", k, name), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					*top = topDocs{k: k, docs: top.docs[:0]}
					for _, d := range searches[i%len(searches)] {
						offer(d)
					}
				}
			})
		}
		var ours topDocs
		var library libraryTop
		measure("ours", &ours, ours.offer)
		measure("container-heap", &library.topDocs, library.offer)
	}
}
