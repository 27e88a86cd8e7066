package compact

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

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
	b := openSections(f, toc).blob()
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

// parts are the readers of a blob's sections, through its file or a view of that.
type parts struct {
	toc     *tableOfContents
	file    *paged.File
	columns []*column
	texts   []*storedText // by column, and nil where there is none
	ids     *idStore      // or nil
}

func openSections(f *paged.File, toc *tableOfContents) *parts {
	p := &parts{toc: toc, file: f, texts: make([]*storedText, len(toc.columns))}
	for i := range toc.columns {
		entry := &toc.columns[i]
		p.columns = append(p.columns, openColumn(f, entry, toc))
		if entry.info.Stored {
			p.texts[i] = openStored(f, entry, toc.documents)
		}
	}
	if toc.ids.count > 0 {
		p.ids = openIDs(f, toc)
	}
	return p
}

func (p *parts) in(view *paged.File) *parts {
	same := &parts{toc: p.toc, file: view, texts: make([]*storedText, len(p.texts))}
	for i, c := range p.columns {
		same.columns = append(same.columns, c.in(view))
		if p.texts[i] != nil {
			same.texts[i] = p.texts[i].in(view)
		}
	}
	if p.ids != nil {
		same.ids = p.ids.in(view)
	}
	return same
}

func (p *parts) blob() *format.Blob {
	b := &format.Blob{Documents: p.toc.documents, Pruning: p.toc.pruning, HasUnknownFeatures: p.toc.hasUnknownFeatures}
	b.Stored = map[int]format.Stored{}
	for i, c := range p.columns {
		b.Columns = append(b.Columns, c)
		if p.texts[i] != nil {
			b.Stored[i] = p.texts[i]
		}
	}
	if p.ids != nil {
		b.IDs = p.ids
	}
	b.NewAudit = func(ctx context.Context) format.Audit { return &audit{ctx: ctx, file: p.file, ids: p.ids} }
	b.View = func(view *paged.File) *format.Blob { return p.in(view).blob() }
	b.WantHitTables = p.wantHitTables
	return b
}

// wantHitTables spends a few bytes to spare a page of hits a round trip for each level of table.
func (p *parts) wantHitTables() {
	var tables []table
	if p.ids != nil {
		tables = append(tables, p.ids.byDoc)
	}
	for _, text := range p.texts {
		if text != nil {
			tables = append(tables, text.table)
		}
	}
	room := p.file.RoomForGuesses()
	wantIfSmall := func(s *paged.Section) {
		if s.Size() <= room {
			room -= s.Size()
			s.WantAll()
		}
	}
	for _, t := range tables {
		wantIfSmall(t.index)
	}
	for _, t := range tables {
		wantIfSmall(t.blocks)
	}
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
		dictionary: newTable(
			section("terms", entry.terms.blocks, paged.Scattered),
			section("term-index", entry.terms.index, paged.Scattered),
			entry.stats.Terms),
		stripeOffsets: new(format.Lazy[[]int64]),
		lookups:       new(sync.Pool),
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
		table:     newTable(section("text-table", entry.stored.table.blocks), section("text-index", entry.stored.table.index), 0),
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
		terms: &column{
			documents:  toc.documents,
			mayBeDense: toc.hasDenseBlocks,
			postings:   section("id-terms", noLists),
			dictionary: newTable(section("id-terms", entry.terms.blocks), section("id-term-index", entry.terms.index), int64(entry.count)),
			lookups:    new(sync.Pool),
		},
		byDoc: newTable(section("ids", entry.byDoc.blocks), section("id-index", entry.byDoc.index), int64(entry.count)),
	}
}
