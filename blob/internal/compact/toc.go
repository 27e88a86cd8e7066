package compact

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// The contents are varints. A span is an offset and a size, and a string or a
// record follows its own size.
//
//	required features, optional features      two bit masks
//	documents, columns
//	for each column, in order of registration:
//	    name, analyzer, analyzer version
//	    cells that are not empty, tokens, terms, postings
//	    the spans of its sections
//	for each optional feature that is set, lowest bit first:
//	    its record

// A reader must know every required feature of a blob, and may pass over the
// optional ones. This version has no required ones, and these optional ones.
const (
	featureIDs = iota
	featurePruning
)

type tableOfContents struct {
	documents          uint32
	columns            []columnEntry
	ids                idEntry
	pruning            format.Pruning
	hasUnknownFeatures bool
}

type columnEntry struct {
	info                 format.ColumnInfo
	stats                format.ColumnStats
	lengths, lengthIndex paged.Span
	postings             paged.Span
	terms                tableSpans
}

type idEntry struct {
	count        uint32
	terms, byDoc tableSpans
}

func (c *columnEntry) spans() []*paged.Span {
	return []*paged.Span{&c.lengths, &c.lengthIndex, &c.postings, &c.terms.blocks, &c.terms.index}
}

func (e *idEntry) spans() []*paged.Span {
	return []*paged.Span{&e.terms.blocks, &e.terms.index, &e.byDoc.blocks, &e.byDoc.index}
}

func (t *tableOfContents) append(dst []byte) []byte {
	const required = 0
	optional, records := t.optionalFeatures()
	dst = appendNumber(dst, required)
	dst = appendNumber(dst, optional)
	dst = appendNumber(dst, t.documents)
	dst = appendNumber(dst, len(t.columns))
	for i := range t.columns {
		dst = t.columns[i].append(dst)
	}
	return append(dst, records...)
}

func (t *tableOfContents) optionalFeatures() (mask uint64, records []byte) {
	if t.ids.count > 0 {
		record := appendNumber(nil, t.ids.count)
		record = appendSpans(record, t.ids.spans())
		mask |= 1 << featureIDs
		records = appendCounted(records, record)
	}
	if p := t.pruning; p != (format.Pruning{}) {
		record := appendNumber(nil, p.MaxTokens)
		record = appendNumber(record, p.MaxDistinctTokens)
		record = appendNumber(record, math.Float64bits(math.Abs(p.MaxDocShare))) // -0 is 0
		mask |= 1 << featurePruning
		records = appendCounted(records, record)
	}
	return mask, records
}

func (c *columnEntry) append(dst []byte) []byte {
	dst = appendCounted(dst, c.info.Name)
	dst = appendCounted(dst, c.info.Analyzer)
	dst = appendNumber(dst, c.info.AnalyzerVersion)
	dst = appendNumber(dst, c.stats.NonEmpty)
	dst = appendNumber(dst, c.stats.Tokens)
	dst = appendNumber(dst, c.stats.Terms)
	dst = appendNumber(dst, c.stats.Postings)
	return appendSpans(dst, c.spans())
}

func appendSpans(dst []byte, spans []*paged.Span) []byte {
	for _, s := range spans {
		dst = appendNumber(dst, s.Start)
		dst = appendNumber(dst, s.Size())
	}
	return dst
}

func readTOC(contents *paged.Section) (*tableOfContents, error) {
	data, err := contents.ReadAll()
	if err != nil {
		return nil, err
	}
	f := fields{rest: data}
	if required := f.uvarint(); required != 0 {
		return nil, fmt.Errorf("%w: it needs features (%#x) of a later release", format.ErrUnsupported, required)
	}
	optional := f.uvarint()
	t := &tableOfContents{documents: f.uint32()}
	for n := f.upTo(format.MaxColumns); n > 0 && !f.bad; n-- {
		t.columns = append(t.columns, f.columnEntry(t.documents, contents.Start))
	}
	for ; optional != 0; optional &= optional - 1 {
		if !t.readFeature(bits.TrailingZeros64(optional), f.counted(), contents.Start) {
			f.fail()
		}
	}
	if !f.done() {
		return nil, contents.Corrupt(0, "malformed table of contents")
	}
	return t, nil
}

// readFeature takes the record of an optional feature, whose sections end before limit.
func (t *tableOfContents) readFeature(feature int, record []byte, limit int64) (ok bool) {
	f := fields{rest: record}
	switch feature {
	case featureIDs:
		t.ids.count = uint32(f.upTo(int64(t.documents)))
		f.spans(t.ids.spans(), limit)
	case featurePruning:
		t.pruning.MaxTokens = f.uint32()
		t.pruning.MaxDistinctTokens = f.uint32()
		t.pruning.MaxDocShare = math.Float64frombits(f.uvarint())
	default:
		t.hasUnknownFeatures = true
		return true
	}
	return f.done()
}

func (f *fields) columnEntry(documents uint32, limit int64) (c columnEntry) {
	c.info.Name = string(f.counted())
	c.info.Analyzer = string(f.counted())
	c.info.AnalyzerVersion = int(f.upTo(math.MaxInt32))
	c.stats.NonEmpty = uint32(f.upTo(int64(documents)))
	c.stats.Tokens = f.int64()
	c.stats.Terms = f.int64()
	c.stats.Postings = f.int64()
	f.spans(c.spans(), limit)
	return c
}

func (f *fields) spans(spans []*paged.Span, limit int64) {
	for _, s := range spans {
		*s = f.spanFrom(f.upTo(limit), limit)
	}
}
