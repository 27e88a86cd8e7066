package compact

import (
	"cmp"
	"encoding/binary"
	"io"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// encoder writes postings straight to the output. What follows them, a list's skip
// data and a column's terms, waits in spools. Where a column keeps positions, those are
// the larger part, so they go straight to the output, and the postings wait too.
type encoder struct {
	format.Target
	toc       tableOfContents
	table     tableWriter
	terms     termWriter
	ids       idWriter
	lengths   lengthWriter
	positions positionWriter

	column   *columnEntry
	idColumn columnEntry
	// lists is where the column's postings go: the output, or waitingLists.
	lists        sink
	listBytes    int64
	waitingLists *scratch.Spool

	term          format.TermRef
	skips, groups *scratch.Spool
	// unfinished is a term whose postings are all written, and whose positions go on
	// in a later job. Its DocFreq is zero if there is none.
	unfinished format.Term
	err        error
}

// sink takes bytes, and keeps its first error.
type sink interface {
	io.Writer
	Add(p []byte)
}

// NewEncoder implements format.Codec.
func (Codec) NewEncoder(t format.Target) format.Encoder {
	e := &encoder{
		Target:       t,
		toc:          tableOfContents{documents: t.Documents, pruning: t.Pruning, columns: make([]columnEntry, len(t.Columns))},
		table:        tableWriter{blocks: t.NewSpool(), index: t.NewSpool()},
		positions:    positionWriter{out: t.Out, offsets: t.NewSpool()},
		waitingLists: t.NewSpool(),
		skips:        t.NewSpool(),
		groups:       t.NewSpool(),
	}
	e.terms.table = &e.table
	e.terms.toc = &e.toc
	e.ids.table = &e.table
	e.ids.toc = &e.toc
	e.lengths.out = t.Out
	t.Out.UsePages()
	t.Out.Add(binary.LittleEndian.AppendUint32([]byte(magic), version))
	return e
}

func (e *encoder) StartColumn(column int) {
	e.column = &e.idColumn
	if column != format.IDColumn {
		e.column = &e.toc.columns[column]
		e.column.info = e.Columns[column]
	}
	e.lengths.startColumn()
}

func (e *encoder) EndLengths(format.ColumnStats) error {
	if e.column != &e.idColumn {
		e.column.lengths, e.column.lengthIndex = e.lengths.finish()
	}
	e.terms.hasPositions = e.column.info.Positions
	e.positions.startColumn()
	e.listBytes = 0
	e.lists = e.Out
	if e.column.info.Positions {
		e.lists = e.waitingLists
	}
	return e.Out.Err()
}

func (e *encoder) Encode(j *format.Job) {
	middle := startMiddle(j)
	switch j.Kind {
	case format.LengthsJob:
		middle.codeLengths(j)
	case format.IDsJob:
		middle.codeIDs(j)
	case format.TermsJob:
		lists := listEncoder{Job: j}
		j.EncodeEach(lists.encodePiece)
		if e.column.info.Positions {
			j.Positions.EncodeEach(appendGaps)
		} else {
			middle.codeTerms(j)
		}
	}
}

func (e *encoder) Commit(j *format.Job) error {
	middle := j.State.(*jobMiddle)
	e.toc.hasDenseBlocks = e.toc.hasDenseBlocks || middle.isDense
	switch j.Kind {
	case format.LengthsJob:
		e.lengths.commit(j, middle)
	case format.IDsJob:
		e.ids.commit(j, middle)
	case format.TermsJob:
		e.commitTerms(j, middle)
	}
	return cmp.Or(e.err, e.Out.Err(), e.waitingLists.Err(), e.table.err(), e.positions.err)
}

func (e *encoder) commitTerms(j *format.Job, middle *jobMiddle) {
	e.positions.startJob(&j.Positions)
	if t := &e.unfinished; t.DocFreq > 0 && e.positions.writeTerm(&e.term) {
		e.terms.add(t.Text, t.DocFreq, &e.term)
		t.DocFreq = 0
	}
	e.commitPieces(j, 0, middle.first)
	e.terms.addMiddle(j, middle, e.listBytes)
	e.lists.Add(middle.lists)
	e.listBytes += int64(len(middle.lists))
	e.commitPieces(j, middle.end, j.Pieces())
	e.positions.writeTerm(&e.term) // what there is of a term whose postings go on
}

func (e *encoder) commitPieces(j *format.Job, first, end int) {
	p := new(format.CodedPiece)
	for i := first; i < end; i++ {
		j.Coded(i, p)
		if p.First() {
			e.term = format.TermRef{FirstDoc: p.FirstDoc, FirstFreq: p.FirstFreq, Offset: e.listBytes}
		}
		if p.DocFreq > 1 {
			e.addPiece(p)
		}
		if p.Last() {
			e.endList(p)
		}
	}
}

func (e *encoder) addPiece(p *format.CodedPiece) {
	e.term.BlockBytes += int64(len(p.Blocks))
	e.term.SkipBytes += int64(len(p.Skips))
	e.term.GroupBytes += int64(len(p.Groups))
	e.lists.Add(p.Blocks)
	if p.First() && p.Last() {
		e.lists.Add(p.Skips)
		e.lists.Add(p.Groups)
		return
	}
	e.skips.Add(p.Skips)
	e.groups.Add(p.Groups)
	if p.Last() {
		e.drain(e.skips, e.lists)
		e.drain(e.groups, e.lists)
	}
}

func (e *encoder) drain(waiting *scratch.Spool, to io.Writer) {
	_, err := waiting.WriteTo(to)
	e.err = cmp.Or(e.err, err)
	waiting.Reset()
}

// endList enters the term of a last piece in the dictionary, once its positions are there.
func (e *encoder) endList(p *format.CodedPiece) {
	e.listBytes += e.term.ListBytes()
	if e.column.info.Positions && !e.positions.writeTerm(&e.term) {
		e.unfinished.Text = append(e.unfinished.Text[:0], p.Term...)
		e.unfinished.DocFreq = p.DocFreq
		return
	}
	e.terms.add(p.Term, p.DocFreq, &e.term)
}

func (e *encoder) EndColumn(stats format.ColumnStats) (err error) {
	e.column.stats = stats
	if e.column.info.Positions {
		e.column.positions = e.Out.Since(e.positions.sectionStart)
		e.drain(e.waitingLists, e.Out)
	}
	e.column.postings = e.Out.Since(e.Out.Offset() - e.listBytes)
	e.column.terms, err = e.terms.finish(e.Out)
	return cmp.Or(e.err, err)
}

func (e *encoder) Finish() (err error) {
	if e.column == &e.idColumn {
		e.toc.ids = idEntry{count: e.idColumn.stats.NonEmpty, terms: e.idColumn.terms}
		if e.toc.ids.byDoc, err = e.ids.finish(e.Out); err != nil {
			return err
		}
	}
	end := footer{Contents: e.Out.Offset(), Magic: [format.MagicBytes]byte([]byte(magic))}
	e.Out.Add(e.toc.append(nil))
	end.Sum = e.Out.PayloadSum()
	return binary.Write(e.Out, binary.LittleEndian, end)
}
