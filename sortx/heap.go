package sortx

import "bytes"

// head is an input, with the sort key of its term.
type head struct {
	key uint64
	*input
}

func (a head) before(b head) bool {
	if a.key != b.key {
		return a.key < b.key
	}
	return a.tailBefore(b)
}

func (a head) tailBefore(b head) bool {
	return keyContinues(a.key) && bytes.Compare(a.term[keyBytes:], b.term[keyBytes:]) < 0
}

// headHeap is a binary heap, least term first. container/heap would cost several
// calls through an interface at each level: BenchmarkHeap compares the two.
type headHeap []head

func (hh *headHeap) push(h head) {
	*hh = append(*hh, h)
	hh.rise(len(*hh)-1, h)
}

// popOrKeep returns the least of h, which may be empty, and the heap, and leaves
// the rest in the heap.
func (hh *headHeap) popOrKeep(h head) head {
	heap := *hh
	if len(heap) == 0 || h.input != nil && h.before(heap[0]) {
		return h
	}
	least := heap[0]
	if h.input == nil {
		h = heap[len(heap)-1]
		heap = heap[:len(heap)-1]
		*hh = heap
		if len(heap) == 0 {
			return least
		}
	}
	// h likely belongs near the bottom, so move the hole all the way down first.
	hole := 0
	for child := 1; child < len(heap); child = 2*hole + 1 {
		if child+1 < len(heap) {
			child += oneIf(heap[child+1].before(heap[child]))
		}
		heap[hole] = heap[child]
		hole = child
	}
	heap.rise(hole, h)
	return least
}

// rise puts h in the hole, or as far above it as it belongs.
func (hh headHeap) rise(hole int, h head) {
	for hole > 0 {
		parent := (hole - 1) / 2
		if !h.before(hh[parent]) {
			break
		}
		hh[hole] = hh[parent]
		hole = parent
	}
	hh[hole] = h
}

// oneIf compiles to no branch, which counts where the outcome is a coin toss.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
