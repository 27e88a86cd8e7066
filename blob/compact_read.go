package blob

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"github.com/ftsblob/ftsblob/internal/crc"
)

func (r *Reader) openCompact(head []byte) error {
	f := r.file
	f.paged = true
	end := payloadBytes(f.size)
	header := r.addSection("header", "", span{0, compactHeaderBytes})
	if last := f.size % pageBytes; end < compactHeaderBytes+compactFooterBytes || last > 0 && last <= crc.Bytes {
		return header.corrupt(0, "the blob is cut short")
	}
	if version := binary.LittleEndian.Uint32(head[len(compactMagic):]); version != compactVersion {
		if _, err := header.readAll(); err != nil { // damage is likelier
			return err
		}
		return fmt.Errorf("%w: version %d of the compact format is from a later release", ErrUnsupported, version)
	}

	footer := r.addSection("footer", "", span{end - compactFooterBytes, end})
	var stored compactFooter
	err := readStruct(footer, &stored)
	if damage, ok := errors.AsType[*CorruptError](err); ok {
		damage.Reason += "; the blob may be cut short"
	}
	if err != nil {
		return err
	}
	if string(stored.Magic[:]) != compactMagic || stored.Contents < compactHeaderBytes || stored.Contents > footer.start {
		return footer.corrupt(0, "no footer; the blob may be cut short")
	}
	contents := r.addSection("contents", "", span{stored.Contents, footer.start})
	toc, err := readCompactTOC(contents)
	if err != nil {
		return err
	}
	r.loadCompactTOC(toc)
	if err := r.Schema().Check(); err != nil {
		return contents.corrupt(0, "%v", err)
	}
	return r.checkTiling(contents)
}

func (r *Reader) loadCompactTOC(toc *compactTOC) {
	r.documents, r.pruning, r.unknownFeatures = toc.documents, toc.pruning, toc.unknown
	for _, entry := range toc.columns {
		c := &compactColumn{
			documents:   toc.documents,
			totals:      entry.stats,
			lengths:     r.addSection("lengths", entry.Name, entry.lengths),
			lengthIndex: r.addSection("length-index", entry.Name, entry.lengthIndex),
			postings:    r.addSection("postings", entry.Name, entry.postings),
		}
		c.dictionary.blocks = r.addSection("terms", entry.Name, entry.terms.blocks)
		c.dictionary.index = r.addSection("term-index", entry.Name, entry.terms.index)
		r.columns = append(r.columns, &Column{reader: r, info: entry.ColumnInfo, index: c, lengths: c.lengths})
	}
	if ids := toc.ids; ids.count > 0 {
		c := &compactColumn{documents: toc.documents, postings: &section{span: span{ids.terms.blocks.start, ids.terms.blocks.start}, file: r.file, name: "id-terms"}}
		c.dictionary.blocks = r.addSection("id-terms", "", ids.terms.blocks)
		c.dictionary.index = r.addSection("id-term-index", "", ids.terms.index)
		r.ids = &idStore{count: ids.count, terms: &Column{reader: r, index: c}}
		r.ids.byDoc.blocks = r.addSection("ids", "", ids.byDoc.blocks)
		r.ids.byDoc.index = r.addSection("id-index", "", ids.byDoc.index)
	}
}

// compactColumn is the columnIndex of the compact format.
type compactColumn struct {
	documents            uint32
	totals               ColumnStats
	lengths, lengthIndex *section
	postings             *section
	dictionary           table
	offsets              lazy[[]int64]
	lookups              sync.Pool // of *compactTerms, for their buffers
}

func (c *compactColumn) stats(*Column) (ColumnStats, error) { return c.totals, nil }

func (c *compactColumn) averageLength() float64 {
	return float64(c.totals.Tokens) / float64(max(c.totals.NonEmpty, 1))
}

func (c *compactColumn) terms(from []byte, bulk bool) (termIterator, error) {
	it := c.termsAt(0, bulk)
	if len(from) == 0 {
		return it, nil
	}
	var err error
	it.following, err = c.dictionary.find(from)
	return it, err
}

func (c *compactColumn) termsAt(offset int64, bulk bool) *compactTerms {
	return &compactTerms{
		blockReader:  blockReader{window: window{section: c.dictionary.blocks, bulk: bulk}, following: offset},
		documents:    c.documents,
		postingBytes: c.postings.size(),
	}
}

func (c *compactColumn) lookup(text []byte) (t Term, found bool, err error) {
	offset, err := c.dictionary.find(text)
	if err != nil {
		return Term{}, false, err
	}
	it, ok := c.lookups.Get().(*compactTerms)
	if !ok {
		it = c.termsAt(0, false)
	}
	defer c.lookups.Put(it)
	for it.seek(offset); ; {
		entry, err := it.next()
		if entry == nil {
			return Term{}, false, err
		}
		if order := bytes.Compare(entry.Text, text); order >= 0 || len(it.entries.rest) == 0 {
			return *entry, order == 0, nil
		}
	}
}

func (c *compactColumn) listSection() *section { return c.postings }

func (c *compactColumn) newList(bulk bool) listReader {
	w := window{section: c.postings, bulk: bulk}
	return &compactList{documents: c.documents, blocks: w, skips: w}
}
