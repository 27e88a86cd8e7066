package infino

import (
	"context"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

// audit is the format.Audit of an infino blob.
type audit struct {
	*shared
	ctx     context.Context
	terms   int64 // of the columns so far
	listEnd int64 // of the last list so far

	column  *column
	average float32
}

func (a *audit) Checksums() error {
	for _, s := range a.file.Sections() {
		if s.SumBytes == 0 { // the header
			continue
		}
		if _, err := withSum(s).check(a.ctx); err != nil {
			return err
		}
	}
	return nil
}

func (a *audit) StartColumn(c format.Column, tokens int64) {
	a.column = c.(*column)
	a.average = averageLength(tokens, a.documents)
}

func (a *audit) Block(t *format.Term, l format.List, _ int, b *format.Block, freqs, lengths []uint32) error {
	if b.Score < scoreBound(l.(*list).idf, a.average, freqs, lengths) {
		return format.LowBound(a.postings.Section, t)
	}
	return nil
}

func (a *audit) EndList(t *format.Term, postings uint32) error {
	start := a.listEnd
	a.listEnd += entryHeadBytes + t.Ref.ListBytes()
	return format.CheckListPlace(a.postings.Section, t, start, postings)
}

func (a *audit) EndColumn(found format.ColumnStats) error {
	a.terms += found.Terms
	if a.column.scaledAverage != scaleAverage(a.average) {
		return a.column.lengths.Corrupt(0, "their average is not that in the directory")
	}
	return nil
}

func (a *audit) Finish() error {
	if err := format.CheckListsEnd(a.postings.Section, a.listEnd); err != nil {
		return err
	}
	if a.terms != a.declaredTerms {
		return a.dictionary.Corrupt(0, "it has %d terms, and declares %d", a.terms, a.declaredTerms)
	}
	return nil
}
