package compact

import (
	"cmp"
	"encoding/binary"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// encoder writes postings straight to the output. What follows them, a list's skip
// data and a column's terms, waits in spools.
type encoder struct {
	format.Target
	toc   tableOfContents
	table tableWriter
	terms termWriter

	column        *columnEntry
	idColumn      columnEntry
	term          format.TermRef
	skips, groups *scratch.Spool
}

// NewEncoder implements format.Codec.
func (Codec) NewEncoder(t format.Target) format.Encoder {
	e := &encoder{
		Target: t,
		toc:    tableOfContents{documents: t.Documents, pruning: t.Pruning, columns: make([]columnEntry, len(t.Columns))},
		table:  tableWriter{blocks: t.NewSpool(), index: t.NewSpool()},
		skips:  t.NewSpool(),
		groups: t.NewSpool(),
	}
	e.terms.table = &e.table
	t.Out.UsePages()
	t.Out.Add(binary.LittleEndian.AppendUint32([]byte(magic), version))
	return e
}

func (e *encoder) StartColumn(column int, lengths *format.LengthFeed) (err error) {
	if column == format.IDColumn {
		e.column = &e.idColumn
		err = lengths.Skip()
	} else {
		e.column = &e.toc.columns[column]
		e.column.info = e.Columns[column]
		e.column.lengths, e.column.lengthIndex, err = writeLengths(e.Out, lengths)
	}
	e.column.postings.Start = e.Out.Offset()
	return err
}

func (e *encoder) Encode(j *format.Job) {
	lists := listEncoder{Job: j}
	j.EncodeEach(lists.encodePiece)
}

func (e *encoder) Commit(j *format.Job) error {
	for p := range j.Coded() {
		if p.First() {
			e.term = format.TermRef{FirstDoc: p.FirstDoc, FirstFreq: p.FirstFreq, Offset: e.Out.Offset() - e.column.postings.Start}
		}
		if p.DocFreq > 1 {
			e.addPiece(p)
		}
		if p.Last() {
			e.terms.add(p.Term, p.DocFreq, &e.term)
		}
	}
	return cmp.Or(e.Out.Err(), e.table.err())
}

func (e *encoder) addPiece(p *format.CodedPiece) {
	e.term.BlockBytes += int64(len(p.Blocks))
	e.term.SkipBytes += int64(len(p.Skips))
	e.term.GroupBytes += int64(len(p.Groups))
	e.Out.Add(p.Blocks)
	if p.First() && p.Last() {
		e.Out.Add(p.Skips)
		e.Out.Add(p.Groups)
		return
	}
	e.skips.Add(p.Skips)
	e.groups.Add(p.Groups)
	if p.Last() {
		e.Out.AddAll(e.skips)
		e.Out.AddAll(e.groups)
		e.skips.Reset()
		e.groups.Reset()
	}
}

func (e *encoder) EndColumn(stats format.ColumnStats) (err error) {
	e.column.stats = stats
	e.column.postings.End = e.Out.Offset()
	e.column.terms, err = e.terms.finish(e.Out)
	return err
}

func (e *encoder) Finish(ids format.IDSource) error {
	if ids != nil {
		if err := e.writeIDs(ids); err != nil {
			return err
		}
	}
	end := footer{Contents: e.Out.Offset(), Magic: [format.MagicBytes]byte([]byte(magic))}
	e.Out.Add(e.toc.append(nil))
	end.Sum = e.Out.PayloadSum()
	return binary.Write(e.Out, binary.LittleEndian, end)
}

func (e *encoder) writeIDs(ids format.IDSource) (err error) {
	w := idWriter{ctx: e.Context, table: &e.table}
	if err := ids(w.add); err != nil {
		return err
	}
	e.toc.ids = idEntry{count: e.idColumn.stats.NonEmpty, terms: e.idColumn.terms}
	e.toc.ids.byDoc, err = e.table.finish(e.Out)
	return err
}
