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
//	for each required feature that is set, lowest bit first, and then each optional one:
//	    its record

// A reader must know every required feature of a blob.
const (
	featurePositions = iota
	featureStored
	featureDense
	featureBuiltin
	featureGivenLengths

	knownRequired = 1<<featurePositions | 1<<featureStored | 1<<featureDense | 1<<featureBuiltin | 1<<featureGivenLengths
)

// A reader may pass over an optional feature.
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
	// hasDenseBlocks tells whether blockCoder has called any block dense.
	hasDenseBlocks bool
}

type columnEntry struct {
	info                 format.ColumnInfo
	stats                format.ColumnStats
	lengths, lengthIndex paged.Span
	positions, postings  paged.Span
	terms                tableSpans
	stored               storedEntry
}

type storedEntry struct {
	stats format.StoredStats
	text  paged.Span
	table tableSpans
}

type idEntry struct {
	count        uint32
	terms, byDoc tableSpans
}

func (c *columnEntry) spans() []*paged.Span {
	return []*paged.Span{&c.lengths, &c.lengthIndex, &c.postings, &c.terms.blocks, &c.terms.index}
}

func (e *storedEntry) spans() []*paged.Span {
	return []*paged.Span{&e.text, &e.table.blocks, &e.table.index}
}

func (e *idEntry) spans() []*paged.Span {
	return []*paged.Span{&e.terms.blocks, &e.terms.index, &e.byDoc.blocks, &e.byDoc.index}
}

func (t *tableOfContents) append(dst []byte) []byte {
	required, records := t.requiredFeatures()
	optional, optionalRecords := t.optionalFeatures()
	records = append(records, optionalRecords...)
	dst = appendNumber(dst, required)
	dst = appendNumber(dst, optional)
	dst = appendNumber(dst, t.documents)
	dst = appendNumber(dst, len(t.columns))
	for i := range t.columns {
		dst = t.columns[i].append(dst)
	}
	return append(dst, records...)
}

func (t *tableOfContents) requiredFeatures() (mask uint64, records []byte) {
	var positions []byte
	for i := range t.columns {
		if c := &t.columns[i]; c.info.Positions {
			positions = appendNumber(positions, i)
			positions = appendSpans(positions, []*paged.Span{&c.positions})
		}
	}
	if len(positions) > 0 {
		mask |= 1 << featurePositions
		records = appendCounted(records, positions)
	}
	if record := t.storedRecord(); len(record) > 0 {
		mask |= 1 << featureStored
		records = appendCounted(records, record)
	}
	if t.hasDenseBlocks {
		mask |= 1 << featureDense
		records = appendCounted(records, "")
	}
	if record := t.marksRecord(builtinMark); len(record) > 0 {
		mask |= 1 << featureBuiltin
		records = appendCounted(records, record)
	}
	if record := t.marksRecord(givenLengthsMark); len(record) > 0 {
		mask |= 1 << featureGivenLengths
		records = appendCounted(records, record)
	}
	return mask, records
}

// mark picks the field of a column that a feature sets.
type mark func(*format.ColumnInfo) *bool

func builtinMark(c *format.ColumnInfo) *bool      { return &c.BuiltinAnalyzer }
func givenLengthsMark(c *format.ColumnInfo) *bool { return &c.GivenLengths }

// marksRecord has the number of each column that has the mark.
func (t *tableOfContents) marksRecord(m mark) (record []byte) {
	for i := range t.columns {
		if *m(&t.columns[i].info) {
			record = appendNumber(record, i)
		}
	}
	return record
}

// The record of stored text has, for each stored column:
//
//	its number; 1 if it is not indexed, and otherwise 0
//	cells, values, bytes
//	the spans of its sections
const unindexedFlag = 1

func (t *tableOfContents) storedRecord() (record []byte) {
	for i := range t.columns {
		c := &t.columns[i]
		if !c.info.Stored {
			continue
		}
		flags := 0
		if c.info.Unindexed {
			flags = unindexedFlag
		}
		record = appendNumber(record, i)
		record = appendNumber(record, flags)
		record = appendNumber(record, c.stored.stats.Cells)
		record = appendNumber(record, c.stored.stats.Values)
		record = appendNumber(record, c.stored.stats.Bytes)
		record = appendSpans(record, c.stored.spans())
	}
	return record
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
	required := f.uvarint()
	if unknown := required &^ knownRequired; unknown != 0 {
		return nil, fmt.Errorf("%w: it needs features (%#x) of a later release", format.ErrUnsupported, unknown)
	}
	optional := f.uvarint()
	t := &tableOfContents{documents: f.uint32()}
	for n := f.upTo(format.MaxColumns); n > 0 && !f.bad; n-- {
		t.columns = append(t.columns, f.columnEntry(t.documents, contents.Start))
	}
	if required&(1<<featurePositions) != 0 && !t.readPositions(f.counted(), contents.Start) {
		f.fail()
	}
	if required&(1<<featureStored) != 0 && !t.readStored(f.counted(), contents.Start) {
		f.fail()
	}
	t.hasDenseBlocks = required&(1<<featureDense) != 0
	if t.hasDenseBlocks && len(f.counted()) > 0 {
		f.fail()
	}
	if required&(1<<featureBuiltin) != 0 && !t.readMarks(f.counted(), builtinMark) {
		f.fail()
	}
	if required&(1<<featureGivenLengths) != 0 && !t.readMarks(f.counted(), givenLengthsMark) {
		f.fail()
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

// readColumns takes a record that has, for some columns in ascending order, the number
// and then what read takes.
func (t *tableOfContents) readColumns(record []byte, read func(*fields, *columnEntry)) (ok bool) {
	f := fields{rest: record}
	for floor := int64(0); len(f.rest) > 0; {
		number := f.upTo(int64(len(t.columns)) - 1)
		if f.bad || number < floor {
			return false
		}
		read(&f, &t.columns[number])
		floor = number + 1
	}
	return f.done() && len(record) > 0
}

// readPositions takes the record that has the span of each section of positions.
func (t *tableOfContents) readPositions(record []byte, limit int64) (ok bool) {
	return t.readColumns(record, func(f *fields, c *columnEntry) {
		c.info.Positions = true
		f.spans([]*paged.Span{&c.positions}, limit)
	})
}

// readStored takes the record that storedRecord made.
func (t *tableOfContents) readStored(record []byte, limit int64) (ok bool) {
	return t.readColumns(record, func(f *fields, c *columnEntry) {
		c.info.Stored = true
		c.info.Unindexed = f.upTo(unindexedFlag) == unindexedFlag
		c.stored.stats.Cells = uint32(f.upTo(int64(t.documents)))
		c.stored.stats.Values = f.int64()
		c.stored.stats.Bytes = f.int64()
		f.spans(c.stored.spans(), limit)
		if c.info.Unindexed && c.stats != (format.ColumnStats{}) {
			f.fail()
		}
	})
}

// readMarks takes a record that marksRecord made.
func (t *tableOfContents) readMarks(record []byte, m mark) (ok bool) {
	return t.readColumns(record, func(_ *fields, c *columnEntry) { *m(&c.info) = true })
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
