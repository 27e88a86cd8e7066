package fts

import "runtime"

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
