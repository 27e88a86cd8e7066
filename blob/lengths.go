package blob

import "math"

// Lengths are loaded a segment at a time.
const segmentDocs = 1 << 16

func segmentCount(documents uint32) int {
	return int((int64(documents) + segmentDocs - 1) / segmentDocs)
}

func segmentSize(documents uint32, segment int) int {
	return int(min(int64(documents)-int64(segment)*segmentDocs, segmentDocs))
}

// lengthSegment keeps lengths narrow, so that more of them stay in the CPU's cache.
type lengthSegment struct {
	narrow []uint16
	wide   []uint32 // in place of narrow, where a length needs it
	// Of the lengths above zero.
	shortest, longest uint32
}

func newLengthSegment(lengths []uint32) *lengthSegment {
	s := &lengthSegment{shortest: math.MaxUint32}
	for _, length := range lengths {
		if length > 0 {
			s.shortest, s.longest = min(s.shortest, length), max(s.longest, length)
		}
	}
	if s.longest > math.MaxUint16 {
		s.wide = lengths
		return s
	}
	s.narrow = make([]uint16, len(lengths))
	for i, length := range lengths {
		s.narrow[i] = uint16(length)
	}
	return s
}

// at takes a place in the segment. Zeros at its end may not be stored.
func (s *lengthSegment) at(i uint32) uint32 {
	if int(i) < len(s.narrow) {
		return uint32(s.narrow[i])
	}
	if int(i) < len(s.wide) {
		return s.wide[i]
	}
	return 0
}

var emptySegment lengthSegment

// Length returns the number of tokens in a document's cell. The reader keeps the
// lengths near one that was asked for, at 2 bytes a document, or 4 near a cell of
// over 65,535 tokens.
func (c *Column) Length(doc uint32) (uint32, error) {
	if err := c.reader.checkDoc(doc); err != nil {
		return 0, err
	}
	segment, err := c.segment(doc / segmentDocs)
	if err != nil {
		return 0, err
	}
	return segment.at(doc % segmentDocs), nil
}

// Lengths sets each lengths[i] to the Length of docs[i], which is quicker for
// documents in order. It panics if lengths is shorter than docs.
func (c *Column) Lengths(lengths, docs []uint32) (err error) {
	segment, loaded := &emptySegment, uint32(math.MaxUint32)
	lengths = lengths[:len(docs)]
	for i, doc := range docs {
		if doc/segmentDocs != loaded || doc >= c.reader.documents {
			if err := c.reader.checkDoc(doc); err != nil {
				return err
			}
			loaded = doc / segmentDocs
			if segment, err = c.segment(loaded); err != nil {
				return err
			}
		}
		lengths[i] = segment.at(doc % segmentDocs)
	}
	return nil
}

// LengthBounds returns two lengths between which every cell from document first
// to last lies, unless it is empty. It reads nothing, so they are close only
// where lengths were asked for before.
func (c *Column) LengthBounds(first, last uint32) (shortest, longest uint32) {
	segments := c.segments.value.Load()
	if segments == nil || int(last/segmentDocs) >= len(*segments) {
		return 1, math.MaxUint32
	}
	shortest = math.MaxUint32
	for number := first / segmentDocs; number <= last/segmentDocs; number++ {
		segment := (*segments)[number].value.Load()
		if segment == nil {
			return 1, math.MaxUint32
		}
		shortest, longest = min(shortest, segment.shortest), max(longest, segment.longest)
	}
	return shortest, longest
}

func (c *Column) segment(number uint32) (*lengthSegment, error) {
	segments, err := c.segments.get(func() (*[]lazy[lengthSegment], error) {
		n, err := c.index.segments()
		return new(make([]lazy[lengthSegment], n)), err
	})
	if err != nil || int(number) >= len(*segments) {
		return &emptySegment, err
	}
	return (*segments)[number].get(func() (*lengthSegment, error) {
		lengths, err := c.index.readSegment(nil, int(number), &window{section: c.lengths})
		return newLengthSegment(lengths), err
	})
}

// docRange is the documents from first to last.
type docRange struct{ first, last uint32 }

var allDocs = docRange{0, MaxDocuments - 1}

func (r docRange) size() int64 { return int64(r.last) - int64(r.first) + 1 }

// eachLength calls use for each cell in docs that is not empty, and keeps none.
func (c *Column) eachLength(docs docRange, use func(doc, length uint32)) error {
	segments, err := c.index.segments()
	if err != nil {
		return err
	}
	w := window{section: c.lengths, bulk: true}
	var lengths []uint32
	for segment := int(docs.first / segmentDocs); segment < segments && segment <= int(docs.last/segmentDocs); segment++ {
		if lengths, err = c.index.readSegment(lengths[:0], segment, &w); err != nil {
			return err
		}
		for i, length := range lengths {
			if doc := uint32(segment)*segmentDocs + uint32(i); length > 0 && doc >= docs.first && doc <= docs.last {
				use(doc, length)
			}
		}
	}
	return nil
}
