package sortx

import (
	"container/heap"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// libraryHeap is headHeap as container/heap would have it.
type libraryHeap []head

func (h libraryHeap) Len() int           { return len(h) }
func (h libraryHeap) Less(i, j int) bool { return h[i].before(h[j]) }
func (h libraryHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *libraryHeap) Push(x any)        { *h = append(*h, x.(head)) }
func (h *libraryHeap) Pop() any          { panic("a merge's step needs only Fix") }

// popOrKeep takes the library's quickest way: Fix, unlike Push and Pop, allocates nothing.
func (h *libraryHeap) popOrKeep(next head) head {
	least := (*h)[0]
	if next.before(least) {
		return next
	}
	(*h)[0] = next
	heap.Fix(h, 0)
	return least
}

// A heapMaker returns the popOrKeep of a heap that holds heads.
type heapMaker func(heads []head) func(head) head

func makeOurs(heads []head) func(head) head {
	ours := new(headHeap)
	for _, h := range heads {
		ours.push(h)
	}
	return ours.popOrKeep
}

func makeLibrary(heads []head) func(head) head {
	library := new(libraryHeap)
	for _, h := range heads {
		heap.Push(library, h)
	}
	return library.popOrKeep
}

// mergeSteps returns the step of a merge of inputs whose terms interleave at random: the least
// input moves on to its next term, and the new least one's key comes back.
func mergeSteps(inputs int, makeHeap heapMaker) func() uint64 {
	const gapCount = 1 << 16 // too many for the CPU to learn the branches
	rng := testutil.Rand(inputs)
	var gaps [gapCount]uint64
	for i := range gaps {
		gaps[i] = (1 + rng.Uint64N(1<<20)) << 8 // a key's last byte is a length
	}
	heads := make([]head, inputs-1)
	for i := range heads {
		heads[i] = head{gaps[i], new(input)}
	}
	popOrKeep := makeHeap(heads)
	least := head{input: new(input)}
	var steps uint
	return func() uint64 {
		least.key += gaps[steps%gapCount]
		steps++
		least = popOrKeep(least)
		return least.key
	}
}

func TestHeapAgreesWithTheLibrary(t *testing.T) {
	for inputs := 2; inputs < 20; inputs++ {
		ours := mergeSteps(inputs, makeOurs)
		library := mergeSteps(inputs, makeLibrary)
		for range 1000 {
			require.Equal(t, library(), ours())
		}
	}
}

func BenchmarkHeap(b *testing.B) {
	for _, inputs := range []int{2, 4, 16, 256} {
		measure := func(name string, makeHeap heapMaker) {
			b.Run(fmt.Sprintf("inputs=%d/%s", inputs, name), func(b *testing.B) {
				step := mergeSteps(inputs, makeHeap)
				for b.Loop() {
					step()
				}
			})
		}
		measure("ours", makeOurs)
		measure("container-heap", makeLibrary)
	}
}
