package blob

import (
	"cmp"
	"encoding/binary"

	"github.com/ftsblob/ftsblob/internal/scratch"
)

// compactEncoder writes postings straight to the output. What follows them, a
// list's skip data and a column's terms, waits in spools.
type compactEncoder struct {
	contents *Contents
	out      *output
	toc      compactTOC
	table    tableWriter
	terms    termWriter

	column        *compactColumnEntry
	idColumn      compactColumnEntry
	term          termRef
	skips, groups *scratch.Spool
}

func newCompactEncoder(c *Contents, out *output, newSpool func() *scratch.Spool) *compactEncoder {
	e := &compactEncoder{
		contents: c,
		out:      out,
		toc:      compactTOC{documents: c.Documents, pruning: c.Pruning, columns: make([]compactColumnEntry, len(c.Columns))},
		table:    newTableWriter(newSpool(), newSpool()),
		skips:    newSpool(),
		groups:   newSpool(),
	}
	e.terms.table = &e.table
	out.add(appendCompactHeader(nil))
	return e
}

func (e *compactEncoder) startColumn(column int, lengths *lengthFeed) (err error) {
	if column == IDColumn {
		e.column = &e.idColumn
		err = lengths.each(func(_, _ uint32) {})
	} else {
		e.column = &e.toc.columns[column]
		e.column.ColumnInfo = e.contents.Columns[column]
		e.column.lengths, e.column.lengthIndex, err = writeCompactLengths(e.out, lengths)
	}
	e.column.postings.start = e.out.offset
	return err
}

func (e *compactEncoder) encode(j *job) { encodeCompactLists(j) }

func (e *compactEncoder) commit(j *job) error {
	t := &e.term
	for p := range j.coded() {
		if p.first() {
			*t = termRef{firstDoc: p.firstDoc, firstFreq: p.firstFreq, offset: e.out.offset - e.column.postings.start}
		}
		if p.docFreq > 1 {
			e.addPiece(p)
		}
		if p.last() {
			e.terms.add(p.term, p.docFreq, t)
		}
	}
	return cmp.Or(e.out.err, e.table.err())
}

func (e *compactEncoder) addPiece(p *codedPiece) {
	t := &e.term
	t.blockBytes += int64(len(p.blocks))
	t.skipBytes += int64(len(p.skips))
	t.groupBytes += int64(len(p.groups))
	e.out.add(p.blocks)
	if p.first() && p.last() {
		e.out.add(p.skips)
		e.out.add(p.groups)
		return
	}
	e.skips.Add(p.skips)
	e.groups.Add(p.groups)
	if p.last() {
		e.out.addAll(e.skips)
		e.out.addAll(e.groups)
		e.skips.Reset()
		e.groups.Reset()
	}
}

func (e *compactEncoder) endColumn(stats ColumnStats) (err error) {
	e.column.stats = stats
	e.column.postings.end = e.out.offset
	e.column.terms, err = e.terms.finish(e.out)
	return err
}

func (e *compactEncoder) finish() (err error) {
	if count := e.idColumn.stats.NonEmpty; count > 0 {
		e.toc.ids = compactIDEntry{count: count, terms: e.idColumn.terms}
		if e.toc.ids.byDoc, err = writeIDs(e.out, &e.table, e.contents.IDs); err != nil {
			return err
		}
	}
	footer := compactFooter{Contents: e.out.offset, Magic: [8]byte([]byte(compactMagic))}
	e.out.add(e.toc.append(nil))
	footer.Sum = e.out.payloadSum()
	return binary.Write(e.out, le, footer)
}
