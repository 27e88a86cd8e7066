package blob

import (
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/posting"
)

// DocMap tells where a merge puts each document. It is computed from the inputs,
// and is safe for concurrent use.
type DocMap struct {
	inputs    []inputMap
	documents uint32
}

type inputMap struct {
	base      uint32 // the new number of its first live document
	documents uint32
	dropped   []uint32 // ascending
}

// NewDocMap returns the mapping that a Merge of inputs applies. It may keep their
// Drop lists, which must then not change.
func NewDocMap(inputs []MergeInput) (*DocMap, error) {
	m := &DocMap{}
	var total int64
	for i, in := range inputs {
		dropped := in.Drop
		documents := in.Reader.Documents()
		if !posting.Ascending(dropped) {
			dropped = slices.Clone(dropped)
			slices.Sort(dropped)
			dropped = slices.Compact(dropped)
		}
		if n := len(dropped); n > 0 && dropped[n-1] >= documents {
			return nil, fmt.Errorf("%s: cannot drop document %d: %w; it has %d", in.label(i), dropped[n-1], ErrNoDocument, documents)
		}
		m.inputs = append(m.inputs, inputMap{uint32(total), documents, dropped})
		total += int64(documents) - int64(len(dropped))
		if total > MaxDocuments {
			return nil, fmt.Errorf("%w: %s brings the documents to %d, and the limit is %d", ErrLimit, in.label(i), total, int64(MaxDocuments))
		}
	}
	m.documents = uint32(total)
	return m, nil
}

// Documents returns the number of documents after the merge.
func (m *DocMap) Documents() uint32 { return m.documents }

// Map returns the new number of a document of inputs[input]. It is not live if
// it is dropped, or does not exist. It panics if there is no such input.
func (m *DocMap) Map(input int, doc uint32) (newDoc uint32, live bool) {
	newDoc = m.inputs[input].renumber(doc)
	return newDoc, newDoc != NoDoc
}

// renumber returns NoDoc for a document that is not live.
func (m *inputMap) renumber(doc uint32) uint32 {
	before, dropped := slices.BinarySearch(m.dropped, doc)
	if dropped || doc >= m.documents {
		return NoDoc
	}
	return m.base + doc - uint32(before)
}
