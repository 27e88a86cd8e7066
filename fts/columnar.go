package fts

import (
	"errors"
	"fmt"
	"iter"
	"runtime"
	"slices"
)

// ErrBatch is a Batch whose parts do not fit each other. Nothing of it is added,
// and the builder can go on.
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
	// clear for a null. A null is indexed as an empty value. In stored text it is an
	// absent cell, or inside a list an empty value.
	Validity []byte
	// ValidityOffset is the bit of the first value, for an array that was sliced.
	ValidityOffset int
	// Lists, if not empty, makes cells of several values, as the offsets of an Arrow
	// list do. It has one entry more than there are documents: document i has the
	// values from Lists[i] up to Lists[i+1].
	Lists []int32
	// Weights, if not empty, has an entry for each value, and makes it a ready term, as in
	// Builder.AddWeights. With Lists, that is how Arrow holds a map of strings to numbers.
	Weights []uint32
}

// AddBatch is AddDoc for each value of a batch, or AddValues for each of its lists,
// as documents first, first + 1 and so on. If the batch is refused, none of it is added.
func (b *Builder) AddBatch(id ColumnID, first uint32, batch Batch) error {
	if len(batch.LargeOffsets) == 0 {
		return addBatch(b, id, first, valueArray[int32]{batch, batch.Offsets})
	}
	return addBatch(b, id, first, valueArray[int64]{batch, batch.LargeOffsets})
}

// valueArray is a batch with the offsets that it uses.
type valueArray[O int32 | int64] struct {
	Batch
	offsets []O
}

func addBatch[O int32 | int64](b *Builder, id ColumnID, first uint32, values valueArray[O]) error {
	c, _, err := admitBatch(b, id, first, &values)
	if err != nil {
		return err
	}
	for i := range values.cells() {
		doc := first + uint32(i)
		switch start, end := values.valuesOf(i); {
		case values.isNull(i):
			b.reach(c, doc)
		case len(values.Weights) > 0:
			cell, textBytes := values.weightedContent(start, end)
			err = b.add(c, doc, &cell, textBytes)
		case end-start == 1:
			err = b.addText(c, doc, values.at(start))
		default:
			err = b.addParts(c, doc, severalValues, values.between(start, end))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// admitBatch checks all of a batch, and returns the size of its text.
func admitBatch[O int32 | int64](b *Builder, id ColumnID, first uint32, values *valueArray[O]) (c *column, textBytes int64, err error) {
	if len(values.Offsets) > 0 && len(values.LargeOffsets) > 0 {
		return nil, 0, fmt.Errorf("%w: it has both Offsets and LargeOffsets", ErrBatch)
	}
	if weights := len(values.Weights); weights > 0 && weights != values.len() {
		return nil, 0, fmt.Errorf("%w: it has %d weights for %d values", ErrBatch, weights, values.len())
	}
	if c, err = b.admit(id, first, values.cells()); err != nil {
		return nil, 0, err
	}
	if bytes, ok := values.plainSize(); ok {
		return c, bytes, nil
	}
	if err := values.checkValidity(); err != nil {
		return nil, 0, err
	}
	for i := range values.cells() {
		bytes, err := values.checkCell(i)
		if err != nil {
			return nil, 0, err
		}
		start, end := values.valuesOf(i)
		if err := checkValues(c, first+uint32(i), end-start); err != nil {
			return nil, 0, err
		}
		if err := checkSize(c, first+uint32(i), bytes); err != nil {
			return nil, 0, err
		}
		if len(values.Weights) > 0 {
			if err := c.checkWeights(first+uint32(i), values.weightOf(start, end)); err != nil {
				return nil, 0, err
			}
		}
		textBytes += bytes
	}
	return c, textBytes, nil
}

// plainSize is a quick check for the usual batch: one without nulls, lists or weights,
// and with nothing to refuse.
func (a *valueArray[O]) plainSize() (textBytes int64, ok bool) {
	if len(a.Validity) > 0 || len(a.Lists) > 0 || len(a.Weights) > 0 || len(a.offsets) == 0 {
		return 0, false
	}
	start := int64(a.offsets[0])
	end := int64(a.offsets[len(a.offsets)-1])
	return end - start, start >= 0 && end <= int64(len(a.Data)) && end-start <= MaxCellBytes && slices.IsSorted(a.offsets)
}

func (a *valueArray[O]) isNull(cell int) bool { return len(a.Lists) == 0 && !a.valid(cell) }

func (a *valueArray[O]) len() int { return max(len(a.offsets)-1, 0) }

func (a *valueArray[O]) cells() int {
	if len(a.Lists) > 0 {
		return len(a.Lists) - 1
	}
	return a.len()
}

func (a *valueArray[O]) valuesOf(cell int) (start, end int) {
	if len(a.Lists) > 0 {
		return int(a.Lists[cell]), int(a.Lists[cell+1])
	}
	return cell, cell + 1
}

func (a *valueArray[O]) checkValidity() error {
	bits := 8 * int64(len(a.Validity))
	if bits > 0 && (a.ValidityOffset < 0 || bits-int64(a.ValidityOffset) < int64(a.len())) {
		return fmt.Errorf("%w: %d bytes of validity do not cover %d values from bit %d", ErrBatch, len(a.Validity), a.len(), a.ValidityOffset)
	}
	return nil
}

// checkCell checks the offsets of a cell, and returns the size of its text.
func (a *valueArray[O]) checkCell(cell int) (bytes int64, err error) {
	first, end := a.valuesOf(cell)
	if first < 0 || first > end || end > a.len() {
		return 0, fmt.Errorf("%w: list %d runs from %d to %d, among %d values", ErrBatch, cell, first, end, a.len())
	}
	for i := first; i < end; i++ {
		from, to := int64(a.offsets[i]), int64(a.offsets[i+1])
		if from < 0 || from > to || to > int64(len(a.Data)) {
			return 0, fmt.Errorf("%w: value %d runs from %d to %d, in %d bytes of data", ErrBatch, i, from, to, len(a.Data))
		}
		if a.valid(i) {
			bytes += to - from
		}
	}
	return bytes, nil
}

func (a *valueArray[O]) at(i int) []byte {
	if !a.valid(i) {
		return nil
	}
	return a.Data[a.offsets[i]:a.offsets[i+1]]
}

// between takes a copy of the array, which keeps a batch without lists off the heap.
func (a valueArray[O]) between(start, end int) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for i := start; i < end; i++ {
			if !yield(Token{Text: a.at(i)}) {
				return
			}
		}
	}
}

func (b *Batch) valid(i int) bool {
	bit := b.ValidityOffset + i
	return len(b.Validity) == 0 || b.Validity[bit/8]>>(bit%8)&1 == 1
}

// LendBatch is AddBatch without the copy. The builder reads the batch in place, perhaps on
// another goroutine, and calls done once when it no longer needs it, whatever the outcome.
// Finishing, Reset and Close wait for that. done must not call the builder, or wait.
//
// One core analyzes all of a batch, so lend up to about a MiB at a time.
func (b *Builder) LendBatch(id ColumnID, first uint32, batch Batch, done func()) error {
	defer runtime.KeepAlive(b)
	if len(batch.LargeOffsets) == 0 {
		return lendBatch(b, id, first, &valueArray[int32]{batch, batch.Offsets}, done)
	}
	return lendBatch(b, id, first, &valueArray[int64]{batch, batch.LargeOffsets}, done)
}

func lendBatch[O int32 | int64](b *Builder, id ColumnID, first uint32, values *valueArray[O], done func()) error {
	if done == nil {
		done = func() {}
	}
	c, textBytes, err := admitBatch(b, id, first, values)
	if err == nil && values.cells() > 0 {
		b.reach(c, first+uint32(values.cells()-1))
		if c.info.Stored {
			err = values.eachCell(first, func(doc uint32, cell *content) error { return b.store(c, doc, cell) })
		}
	}
	if err != nil || textBytes == 0 {
		done()
		return err
	}
	soFar := b.countText(textBytes)
	if c.info.Unindexed {
		done()
		return nil
	}
	addTo := func(l *lane) error {
		return values.eachCell(first, func(doc uint32, cell *content) error { return l.add(c, doc, cell) })
	}
	b.lanes.lend(loan{addTo: addTo, giveBack: done}, soFar)
	return b.failure()
}

// eachCell visits the cells that are not null.
func (a *valueArray[O]) eachCell(first uint32, use func(doc uint32, cell *content) error) error {
	var cell content
	for i := range a.cells() {
		switch start, end := a.valuesOf(i); {
		case a.isNull(i):
			continue
		case len(a.Weights) > 0:
			cell, _ = a.weightedContent(start, end)
		case end-start == 1:
			cell = plainContent(a.at(start))
		default:
			cell, _ = newContent(severalValues, a.between(start, end))
		}
		if err := use(first+uint32(i), &cell); err != nil {
			return err
		}
	}
	return nil
}
