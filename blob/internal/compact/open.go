package compact

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Open implements format.Codec.
func (c Codec) Open(f *paged.File, head []byte, _ []format.ColumnInfo) (*format.Blob, error) {
	end, err := openHeader(f, head)
	if err != nil {
		return nil, err
	}
	contents, err := findContents(f, end)
	if err != nil {
		return nil, err
	}
	toc, err := readTOC(contents)
	if err != nil {
		return nil, err
	}
	b := openSections(f, toc)
	if err := c.Traits().CheckBlob(b); err != nil {
		return nil, contents.Corrupt(0, "%v", err)
	}
	// Only a feature of a later release can account for a gap.
	return b, f.CheckTiling(contents, b.HasUnknownFeatures)
}

// openHeader checks the version, and returns the end of the payload.
func openHeader(f *paged.File, head []byte) (end int64, err error) {
	end, whole := f.UsePages()
	header := f.AddSection(paged.Section{Name: "header", Span: paged.Span{End: headerBytes}})
	if !whole || end < headerBytes+footerBytes {
		return 0, header.Corrupt(0, "the blob is cut short")
	}
	if stored := binary.LittleEndian.Uint32(head[len(magic):]); stored != version {
		if _, err := header.ReadAll(); err != nil { // damage is likelier
			return 0, err
		}
		return 0, fmt.Errorf("%w: version %d of the compact format is from a later release", format.ErrUnsupported, stored)
	}
	return end, nil
}

// findContents follows the footer.
func findContents(f *paged.File, end int64) (*paged.Section, error) {
	section := f.AddSection(paged.Section{Name: "footer", Span: paged.Span{Start: end - footerBytes, End: end}})
	var stored footer
	err := section.Decode(&stored)
	if damage, ok := errors.AsType[*paged.CorruptError](err); ok {
		damage.Reason += "; the blob may be cut short"
	}
	if err != nil {
		return nil, err
	}
	if string(stored.Magic[:]) != magic || stored.Contents < headerBytes || stored.Contents > section.Start {
		return nil, section.Corrupt(0, "no footer; the blob may be cut short")
	}
	return f.AddSection(paged.Section{Name: "contents", Span: paged.Span{Start: stored.Contents, End: section.Start}}), nil
}

func openSections(f *paged.File, toc *tableOfContents) *format.Blob {
	b := &format.Blob{Documents: toc.documents, Pruning: toc.pruning, HasUnknownFeatures: toc.hasUnknownFeatures}
	b.Stored = map[int]format.Stored{}
	for i := range toc.columns {
		entry := &toc.columns[i]
		b.Columns = append(b.Columns, openColumn(f, entry, toc))
		if entry.info.Stored {
			b.Stored[i] = openStored(f, entry, toc.documents)
		}
	}
	var ids *idStore
	if toc.ids.count > 0 {
		ids = openIDs(f, toc)
		b.IDs = ids
	}
	b.NewAudit = func(ctx context.Context) format.Audit { return &audit{ctx: ctx, file: f, ids: ids} }
	return b
}

func openColumn(f *paged.File, entry *columnEntry, toc *tableOfContents) *column {
	section := func(name string, span paged.Span, access paged.Access) *paged.Section {
		return f.AddSection(paged.Section{Name: name, Column: entry.info.Name, Span: span, Access: access})
	}
	return &column{
		info:        entry.info,
		documents:   toc.documents,
		mayBeDense:  toc.hasDenseBlocks,
		totals:      entry.stats,
		lengths:     section("lengths", entry.lengths, paged.Onward),
		lengthIndex: section("length-index", entry.lengthIndex, paged.Scattered),
		positions:   section("positions", entry.positions, paged.Onward),
		postings:    section("postings", entry.postings, paged.Onward),
		dictionary: table{
			blocks: section("terms", entry.terms.blocks, paged.Scattered),
			index:  section("term-index", entry.terms.index, paged.Scattered),
		},
	}
}

func openStored(f *paged.File, entry *columnEntry, documents uint32) *storedText {
	section := func(name string, span paged.Span) *paged.Section {
		return f.AddSection(paged.Section{Name: name, Column: entry.info.Name, Span: span})
	}
	return &storedText{
		totals:    entry.stored.stats,
		documents: documents,
		text:      section("text", entry.stored.text),
		table: table{
			blocks: section("text-table", entry.stored.table.blocks),
			index:  section("text-index", entry.stored.table.index),
		},
	}
}

func openIDs(f *paged.File, toc *tableOfContents) *idStore {
	entry := &toc.ids
	section := func(name string, span paged.Span) *paged.Section {
		return f.AddSection(paged.Section{Name: name, Span: span})
	}
	// An id has its one posting in the dictionary, so any list is damage there.
	noLists := paged.Span{Start: entry.terms.blocks.Start, End: entry.terms.blocks.Start}
	return &idStore{
		count: entry.count,
		terms: column{
			documents:  toc.documents,
			mayBeDense: toc.hasDenseBlocks,
			postings:   section("id-terms", noLists),
			dictionary: table{
				blocks: section("id-terms", entry.terms.blocks),
				index:  section("id-term-index", entry.terms.index),
			},
		},
		byDoc: table{
			blocks: section("ids", entry.byDoc.blocks),
			index:  section("id-index", entry.byDoc.index),
		},
	}
}
