package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// A column's lengths are cut into stripes of 65,536 documents.
//
//	lengths        for each stripe: patched blocks of 128 lengths, up to the last
//	               block that is not all zero
//	length-index   for each stripe, up to the last that is not empty: its size (varint)

// lengthReader is the format.Lengths of a column.
type lengthReader struct {
	column *column
	window paged.Window
}

func (r *lengthReader) Stripes() (int, error) {
	offsets, err := r.column.stripeOffsets.Get(r.column.readLengthIndex)
	if err != nil {
		return 0, err
	}
	return len(*offsets) - 1, nil
}

func (r *lengthReader) ReadStripe(dst []uint32, stripe int) ([]uint32, error) {
	offsets, err := r.column.stripeOffsets.Get(r.column.readLengthIndex)
	if err != nil {
		return nil, err
	}
	start := (*offsets)[stripe]
	src, err := r.window.Read(start, (*offsets)[stripe+1]-start)
	if err != nil {
		return nil, err
	}
	docs := format.StripeSize(r.column.documents, stripe)
	var block posting.Block
	for len(src) > 0 {
		src, err = posting.ReadPatched(&block, src)
		if err != nil || len(dst) >= docs {
			return nil, r.window.Corrupt(start, "malformed lengths")
		}
		dst = append(dst, block[:min(posting.BlockSize, docs-len(dst))]...)
	}
	return dst, nil
}

// readLengthIndex returns where each stored stripe starts, and the last ends.
func (c *column) readLengthIndex() (*[]int64, error) {
	data, err := c.lengthIndex.ReadAll()
	if err != nil {
		return nil, err
	}
	f := fields{rest: data}
	offsets := []int64{0}
	var end int64
	for len(f.rest) > 0 && len(offsets) <= format.StripeCount(c.documents) {
		end += f.upTo(c.lengths.Size() - end)
		offsets = append(offsets, end)
	}
	if !f.done() || end != c.lengths.Size() {
		return nil, c.lengthIndex.Corrupt(0, "the sizes do not add up to the lengths")
	}
	return &offsets, nil
}
