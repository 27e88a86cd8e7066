package format

import "github.com/ftsblob/ftsblob/blob/internal/paged"

// StripeDocs is the number of documents in a stripe, whose lengths are read together.
const StripeDocs = 1 << 16

// Lengths reads the lengths of a column's cells. It is for one goroutine.
type Lengths interface {
	// Stripes counts those that are stored. Later ones are all zero.
	Stripes() (int, error)
	// ReadStripe appends one to dst, but may leave out zeros at its end.
	ReadStripe(dst []uint32, stripe int) ([]uint32, error)
}

// StripeCount returns the number of stripes in a blob.
func StripeCount(documents uint32) int {
	return int((int64(documents) + StripeDocs - 1) / StripeDocs)
}

// StripeSize returns the number of documents in one stripe of a blob.
func StripeSize(documents uint32, stripe int) int {
	return int(min(int64(documents)-int64(stripe)*StripeDocs, StripeDocs))
}

// EachLength calls use for each cell in docs that is not empty, and keeps none.
func EachLength(c Column, docs DocRange, use func(doc, length uint32)) error {
	reader := c.NewLengths(paged.Bulk)
	stored, err := reader.Stripes()
	if err != nil {
		return err
	}
	end := min(stored, int(docs.Last/StripeDocs)+1)
	var lengths []uint32
	for stripe := int(docs.First / StripeDocs); stripe < end; stripe++ {
		if lengths, err = reader.ReadStripe(lengths[:0], stripe); err != nil {
			return err
		}
		for i, length := range lengths {
			doc := uint32(stripe)*StripeDocs + uint32(i)
			if length > 0 && doc >= docs.First && doc <= docs.Last {
				use(doc, length)
			}
		}
	}
	return nil
}
