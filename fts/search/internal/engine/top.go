package engine

import "cmp"

type scoredDoc struct {
	doc   uint32
	score points
}

func bestFirst(a, b scoredDoc) int {
	return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.doc, b.doc))
}

func (a scoredDoc) isWorseThan(b scoredDoc) bool {
	return a.score < b.score || a.score == b.score && a.doc > b.doc
}

// topDocs keeps the best k of the documents that it is offered in ascending order.
type topDocs struct {
	k int
	// docs is a heap with the worst on top, once there are k. It is quicker than
	// container/heap: BenchmarkHeap compares the two.
	docs []scoredDoc
	// toBeat is the score that a later document must exceed.
	toBeat points
}

// offer takes a document that exceeds toBeat.
func (t *topDocs) offer(d scoredDoc) {
	if len(t.docs) == t.k {
		t.docs[0] = d
		t.sink(0)
	} else {
		t.docs = append(t.docs, d)
		if len(t.docs) < t.k {
			return
		}
		for i := t.k / 2; i >= 0; i-- { // make them a heap
			t.sink(i)
		}
	}
	t.toBeat = t.docs[0].score
}

// sink moves document i down to its place in the heap.
func (t *topDocs) sink(i int) {
	docs := t.docs
	for 2*i+1 < len(docs) {
		child := 2*i + 1
		if child+1 < len(docs) && docs[child+1].isWorseThan(docs[child]) {
			child++
		}
		if !docs[child].isWorseThan(docs[i]) {
			return
		}
		docs[i], docs[child] = docs[child], docs[i]
		i = child
	}
}
