package blob

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
)

// The payload of a compact blob:
//
//	header     magic (8), version (4)
//	a column   lengths, length-index, postings, terms, term-index
//	...        the other columns, in byte order of their names
//	the ids    id-terms, id-term-index, ids, id-index
//	contents   counts, features, and where each section is
//	footer     offset of the contents (8), CRC32C of all before the footer (4), magic (8)
const (
	compactMagic       = "FTSBLOB\x00"
	compactVersion     = 1
	compactHeaderBytes = 12
	compactFooterBytes = 20
)

// A reader must know every required feature of a blob, and may pass over the
// optional ones. This version has no required ones, and these optional ones.
const (
	featureIDs = iota
	featurePruning
)

// compactTOC is the table of contents.
type compactTOC struct {
	documents uint32
	columns   []compactColumnEntry
	ids       compactIDEntry
	pruning   Pruning
	// unknown has the bits of the optional features that were passed over.
	unknown uint64
}

type compactColumnEntry struct {
	ColumnInfo
	stats                ColumnStats
	lengths, lengthIndex span
	postings             span
	terms                tableSpans
}

type compactIDEntry struct {
	count        uint32
	terms, byDoc tableSpans
}

func (c *compactColumnEntry) spans() []*span {
	return []*span{&c.lengths, &c.lengthIndex, &c.postings, &c.terms.blocks, &c.terms.index}
}

func (e *compactIDEntry) spans() []*span {
	return []*span{&e.terms.blocks, &e.terms.index, &e.byDoc.blocks, &e.byDoc.index}
}

func (t *compactTOC) append(dst []byte) []byte {
	var optional uint64
	var records []byte
	if t.ids.count > 0 {
		optional |= 1 << featureIDs
		records = appendCounted(records, appendSpans(appendNumber(nil, t.ids.count), t.ids.spans()))
	}
	if p := t.pruning; p != (Pruning{}) {
		optional |= 1 << featurePruning
		record := appendNumber(appendNumber(nil, p.MaxTokens), p.MaxDistinctTokens)
		records = appendCounted(records, appendNumber(record, math.Float64bits(math.Abs(p.MaxDocShare))))
	}

	const required = 0
	dst = appendNumber(appendNumber(dst, required), optional)
	dst = appendNumber(appendNumber(dst, t.documents), len(t.columns))
	for i := range t.columns {
		c := &t.columns[i]
		dst = appendNumber(appendCounted(appendCounted(dst, c.Name), c.Analyzer), c.AnalyzerVersion)
		for _, n := range []int64{int64(c.stats.NonEmpty), c.stats.Tokens, c.stats.Terms, c.stats.Postings} {
			dst = appendNumber(dst, n)
		}
		dst = appendSpans(dst, c.spans())
	}
	return append(dst, records...)
}

func appendSpans(dst []byte, spans []*span) []byte {
	for _, s := range spans {
		dst = appendNumber(appendNumber(dst, s.start), s.size())
	}
	return dst
}

// readCompactTOC parses the contents section.
func readCompactTOC(contents *section) (*compactTOC, error) {
	data, err := contents.readAll()
	if err != nil {
		return nil, err
	}
	f := fields{rest: data}
	if required := f.uvarint(); required != 0 {
		return nil, fmt.Errorf("%w: it needs features (%#x) of a later release", ErrUnsupported, required)
	}
	optional := f.uvarint()
	t := &compactTOC{documents: f.uint32()}
	for n := f.upTo(MaxColumns); n > 0 && !f.bad; n-- {
		var c compactColumnEntry
		c.ColumnInfo = ColumnInfo{string(f.counted()), string(f.counted()), int(f.upTo(math.MaxInt32))}
		c.stats = ColumnStats{NonEmpty: uint32(f.upTo(int64(t.documents))), Tokens: f.int64(), Terms: f.int64(), Postings: f.int64()}
		f.spans(c.spans(), contents.start)
		t.columns = append(t.columns, c)
	}
	for ; optional != 0; optional &= optional - 1 {
		record := fields{rest: f.counted()}
		switch feature := bits.TrailingZeros64(optional); feature {
		case featureIDs:
			t.ids.count = uint32(record.upTo(int64(t.documents)))
			record.spans(t.ids.spans(), contents.start)
		case featurePruning:
			t.pruning = Pruning{record.uint32(), record.uint32(), math.Float64frombits(record.uvarint())}
		default:
			t.unknown |= 1 << feature
			continue
		}
		f.bad = f.bad || !record.done()
	}
	if !f.done() {
		return nil, contents.corrupt(0, "malformed table of contents")
	}
	return t, nil
}

func (f *fields) spans(spans []*span, limit int64) {
	for _, s := range spans {
		s.start = f.upTo(limit)
		s.end = s.start + f.upTo(limit-s.start)
	}
}

func appendCompactHeader(dst []byte) []byte {
	return binary.LittleEndian.AppendUint32(append(dst, compactMagic...), compactVersion)
}

// compactFooter is the footer as it is stored.
type compactFooter struct {
	Contents int64
	// Sum ties the pages together: each alone is as sound in another blob.
	Sum   uint32
	Magic [8]byte
}
