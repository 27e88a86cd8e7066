package blob

import (
	"math"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// lengthStripe keeps lengths narrow, so that more of them stay in the CPU's cache.
type lengthStripe struct {
	narrow []uint16
	wide   []uint32 // in place of narrow, where a length needs it
	// Of the lengths above zero.
	shortest, longest uint32
}

func newLengthStripe(lengths []uint32) *lengthStripe {
	s := &lengthStripe{shortest: math.MaxUint32}
	for _, length := range lengths {
		if length > 0 {
			s.shortest = min(s.shortest, length)
			s.longest = max(s.longest, length)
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

// at takes a place in the stripe. Zeros at its end may not be stored.
func (s *lengthStripe) at(i uint32) uint32 {
	if int(i) < len(s.narrow) {
		return uint32(s.narrow[i])
	}
	if int(i) < len(s.wide) {
		return s.wide[i]
	}
	return 0
}

var emptyStripe lengthStripe

// Length returns the number of tokens in a document's cell. The reader keeps the
// lengths near one that was asked for, at 2 bytes a document, or 4 near a cell of
// over 65,535 tokens.
func (c *Column) Length(doc uint32) (uint32, error) {
	if err := c.reader.checkDoc(doc); err != nil {
		return 0, err
	}
	stripe, err := c.stripe(doc / format.StripeDocs)
	if err != nil {
		return 0, err
	}
	return stripe.at(doc % format.StripeDocs), nil
}

// Lengths sets each lengths[i] to the Length of docs[i], which is quicker for
// documents in order. It panics if lengths is shorter than docs.
func (c *Column) Lengths(lengths, docs []uint32) error {
	lengths = lengths[:len(docs)]
	for len(docs) > 0 {
		if err := c.reader.checkDoc(docs[0]); err != nil {
			return err
		}
		stripe, err := c.stripe(docs[0] / format.StripeDocs)
		if err != nil {
			return err
		}
		done := stripe.gather(lengths, docs, c.documents)
		lengths, docs = lengths[done:], docs[done:]
	}
	return nil
}

// gather looks up docs, of which the first is in s, until one is not.
func (s *lengthStripe) gather(lengths, docs []uint32, documents uint32) (done int) {
	first := docs[0] - docs[0]%format.StripeDocs
	narrow := s.narrow
	lengths = lengths[:len(docs)]
	for i, doc := range docs {
		switch at := doc - first; {
		case uint(at) < uint(len(narrow)):
			lengths[i] = uint32(narrow[at])
		case at < format.StripeDocs && doc < documents:
			lengths[i] = s.at(at)
		default:
			return i
		}
	}
	return len(docs)
}

// LengthBounds returns two lengths between which every cell from document first
// to last lies, unless it is empty. It reads nothing, so they are close only
// where lengths were asked for before.
func (c *Column) LengthBounds(first, last uint32) (shortest, longest uint32) {
	stripes := c.stripes.Peek()
	if stripes == nil || int(last/format.StripeDocs) >= len(*stripes) {
		return 1, math.MaxUint32
	}
	shortest = math.MaxUint32
	for number := first / format.StripeDocs; number <= last/format.StripeDocs; number++ {
		stripe := (*stripes)[number].Peek()
		if stripe == nil {
			return 1, math.MaxUint32
		}
		shortest = min(shortest, stripe.shortest)
		longest = max(longest, stripe.longest)
	}
	return shortest, longest
}

func (c *Column) stripe(number uint32) (*lengthStripe, error) {
	if stripes := c.stripes.Peek(); stripes != nil && int(number) < len(*stripes) {
		if stripe := (*stripes)[number].Peek(); stripe != nil {
			return stripe, nil
		}
	}
	return c.loadStripe(number)
}

func (c *Column) loadStripe(number uint32) (*lengthStripe, error) {
	stripes, err := c.stripes.Get(func() (*[]format.Lazy[lengthStripe], error) {
		n, err := c.index.NewLengths(paged.Sparing).Stripes()
		return new(make([]format.Lazy[lengthStripe], n)), err
	})
	if err != nil || int(number) >= len(*stripes) {
		return &emptyStripe, err
	}
	return (*stripes)[number].Get(func() (*lengthStripe, error) {
		lengths, err := c.index.NewLengths(paged.Sparing).ReadStripe(nil, int(number))
		return newLengthStripe(lengths), err
	})
}
