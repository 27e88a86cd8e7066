package fts

import (
	"errors"
	"fmt"
)

// ErrBatch is a Batch whose parts do not fit each other. It leaves the builder
// as it was.
var ErrBatch = errors.New("invalid batch")

// Batch is a column's values for documents in a row, as Arrow holds strings.
type Batch struct {
	// Data holds the values, one after another.
	Data []byte
	// Offsets has one entry more than there are values: value i is
	// Data[Offsets[i]:Offsets[i+1]]. The first need not be zero.
	Offsets []int32
	// LargeOffsets takes the place of Offsets for Arrow's large strings.
	LargeOffsets []int64
	// Validity, if not empty, has a bit for each value, low bit first, that is
	// clear for a null. A null is an empty cell.
	Validity []byte
	// ValidityOffset is the bit of the first value, for an array that was sliced.
	ValidityOffset int
}

// AddBatch is AddDoc for each value of a batch, as documents first, first + 1 and
// so on. If the batch is refused, none of it is added.
func (b *Builder) AddBatch(id ColumnID, first uint32, batch Batch) error {
	if len(batch.LargeOffsets) == 0 {
		return addBatch(b, id, first, &batch, batch.Offsets)
	}
	if len(batch.Offsets) > 0 {
		return fmt.Errorf("%w: it has both Offsets and LargeOffsets", ErrBatch)
	}
	return addBatch(b, id, first, &batch, batch.LargeOffsets)
}

func addBatch[O int32 | int64](b *Builder, id ColumnID, first uint32, batch *Batch, offsets []O) error {
	count := max(len(offsets)-1, 0)
	c, err := b.admit(id, first, count)
	if err != nil {
		return err
	}
	bits := 8 * int64(len(batch.Validity))
	if bits > 0 && (batch.ValidityOffset < 0 || bits-int64(batch.ValidityOffset) < int64(count)) {
		return fmt.Errorf("%w: %d bytes of validity do not cover %d values from bit %d", ErrBatch, len(batch.Validity), count, batch.ValidityOffset)
	}
	for i := range count {
		start, end := int64(offsets[i]), int64(offsets[i+1])
		if start < 0 || start > end || end > int64(len(batch.Data)) {
			return fmt.Errorf("%w: value %d runs from %d to %d, in %d bytes of data", ErrBatch, i, start, end, len(batch.Data))
		}
		if err := checkSize(c, first+uint32(i), int(end-start)); err != nil && batch.valid(i) {
			return err
		}
	}
	for i := range count {
		var text []byte
		if batch.valid(i) {
			text = batch.Data[offsets[i]:offsets[i+1]]
		}
		if err := b.add(c, first+uint32(i), text); err != nil {
			return err
		}
	}
	return nil
}

func (b *Batch) valid(i int) bool {
	bit := b.ValidityOffset + i
	return len(b.Validity) == 0 || b.Validity[bit/8]>>(bit%8)&1 == 1
}
