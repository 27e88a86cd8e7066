package ciff

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
)

// ExportOptions configure Export.
type ExportOptions struct {
	// Column is the number of an indexed column of the blob.
	Column int
	// Progress, if set, is told now and then how many postings were written.
	Progress func(postings, total int64)
}

// exporter writes one column.
type exporter struct {
	ExportOptions
	ctx    context.Context
	source *export.BlobFile
	column *blob.Column
	stats  blob.ColumnStats
	out    *bufio.Writer
	// heldBytes is the most of a list that is kept while it is measured.
	heldBytes    int
	messageBytes int64 // the limit

	message, size, coded []byte
	written              listTotals
	reported             int64 // postings
}

// Export writes a column of a blob to w, in a fixed memory.
func Export(ctx context.Context, w io.Writer, source *export.BlobFile, o ExportOptions) error {
	return newExporter(ctx, w, source, o).export()
}

func newExporter(ctx context.Context, w io.Writer, source *export.BlobFile, o ExportOptions) *exporter {
	const outputBytes, heldBytes = 256 << 10, 1 << 20
	return &exporter{
		ExportOptions: o, ctx: ctx, source: source, column: source.Reader.Columns()[o.Column],
		out: bufio.NewWriterSize(w, outputBytes), heldBytes: heldBytes, messageBytes: maxMessageBytes,
	}
}

func (e *exporter) export() error {
	for _, step := range []func() error{e.writeHeader, e.writeLists, e.writeRecords} {
		if err := step(); err != nil {
			return err
		}
	}
	return e.out.Flush()
}

func tooLarge(what string, value int64) error {
	return fmt.Errorf("%s is %d, and CIFF holds at most %d", what, value, maxNumber)
}

// writeMessage writes e.message, to which the caller will add so many more bytes.
func (e *exporter) writeMessage(more int64) error {
	e.size = protowire.AppendVarint(e.size[:0], uint64(int64(len(e.message))+more))
	return cmp.Or(e.write(e.size), e.write(e.message))
}

func (e *exporter) write(data []byte) error {
	_, err := e.out.Write(data)
	return err
}

func (e *exporter) writeHeader() (err error) {
	documents := int64(e.source.Reader.Documents())
	switch e.stats, err = e.column.Stats(); {
	case err != nil:
		return err
	case documents > maxNumber:
		return tooLarge("the number of documents", documents)
	case e.stats.Terms > maxNumber:
		return tooLarge("the number of terms", e.stats.Terms)
	}
	description, err := e.describe()
	if err != nil {
		return err
	}
	m := appendNumber(e.message[:0], headerVersion, version)
	m = appendNumber(m, headerLists, uint64(e.stats.Terms))
	m = appendNumber(m, headerDocuments, uint64(documents))
	m = appendNumber(m, headerTotalLists, uint64(e.stats.Terms))
	m = appendNumber(m, headerTotalDocuments, uint64(documents))
	m = appendNumber(m, headerTokens, uint64(e.stats.Tokens))
	m = appendDouble(m, headerAverageLength, float64(e.stats.Tokens)/float64(max(documents, 1)))
	e.message = appendText(m, headerDescription, []byte(description))
	return e.writeMessage(0)
}

// describe checks all ids, since they decide how the description ends.
func (e *exporter) describe() (string, error) {
	var withID uint32
	var hasOwnNumber bool
	err := e.source.Reader.EachID(func(doc uint32, id []byte) error {
		withID++
		hasOwnNumber = hasOwnNumber || isNumber(id, doc)
		if !utf8.Valid(id) {
			return fmt.Errorf("the id %.100q of document %d is not UTF-8, which CIFF requires", id, doc)
		}
		return e.ctx.Err()
	})
	info := e.column.Info()
	description := fmt.Sprintf("ftsblob: column %q, analyzer %q, version %d", info.Name, info.Analyzer, info.AnalyzerVersion)
	if withID < e.source.Reader.Documents() && !hasOwnNumber {
		description += numberedNote
	}
	return description, err
}

func (e *exporter) writeLists() error {
	cursor := e.column.Postings(blob.Term{})
	var terms int64
	for term, err := range e.column.Terms(nil) {
		if err != nil {
			return err
		}
		if err := e.writeList(cursor, term); err != nil {
			return err
		}
		terms++
	}
	if terms != e.stats.Terms {
		return fmt.Errorf("the blob is damaged: the column has %d terms, and its totals say %d", terms, e.stats.Terms)
	}
	return e.source.CheckTokens(e.Column, e.written.tokens)
}

// writeList measures a list, since its size comes first. If it is too long to keep
// meanwhile, it is read again.
func (e *exporter) writeList(cursor *blob.Cursor, term blob.Term) error {
	if len(term.Text) == 0 || !utf8.Valid(term.Text) {
		return fmt.Errorf("the term %.100q is not text in UTF-8, which CIFF requires", term.Text)
	}
	var dropped int64
	tokens, err := e.codePostings(cursor, term, func(coded []byte) error {
		dropped += int64(len(coded))
		return nil
	})
	if err != nil {
		return err
	}
	m := appendText(e.message[:0], listTerm, term.Text)
	m = appendNumber(m, listDocFreq, uint64(term.DocFreq))
	e.message = appendNumber(m, listTokens, uint64(tokens))
	codedBytes := dropped + int64(len(e.coded))
	if size := int64(len(e.message)) + codedBytes; size > e.messageBytes {
		return fmt.Errorf("the list of the term %.100q takes %d bytes, and a message of protobuf must be below 2 GiB", term.Text, size)
	}
	if err := e.writeMessage(codedBytes); err != nil {
		return err
	}
	if dropped > 0 {
		if _, err := e.codePostings(cursor, term, e.write); err != nil {
			return err
		}
	}
	e.advance(listTotals{int64(term.DocFreq), tokens})
	return e.write(e.coded)
}

// codePostings codes a list into e.coded, which it empties into flush whenever it is full.
func (e *exporter) codePostings(cursor *blob.Cursor, term blob.Term, flush func(coded []byte) error) (tokens int64, err error) {
	e.coded = e.coded[:0]
	var last uint32
	cursor.Reset(term)
	for err == nil && cursor.NextBlock() {
		docs, freqs := cursor.Block()
		for i, doc := range docs {
			if freqs[i] > maxNumber {
				return 0, tooLarge(fmt.Sprintf("the frequency of the term %.100q in document %d", term.Text, doc), int64(freqs[i]))
			}
			e.coded = appendPosting(e.coded, doc-last, freqs[i])
			tokens += int64(freqs[i])
			last = doc
		}
		if len(e.coded) > e.heldBytes {
			err = cmp.Or(flush(e.coded), e.ctx.Err())
			e.coded = e.coded[:0]
		}
	}
	return tokens, cmp.Or(err, cursor.Err(), e.ctx.Err())
}

func (e *exporter) advance(list listTotals) {
	const postingsPerReport = 1 << 16
	e.written.postings += list.postings
	e.written.tokens += list.tokens
	if e.Progress != nil && e.written.postings-e.reported >= postingsPerReport {
		e.reported = e.written.postings
		e.Progress(e.reported, e.stats.Postings)
	}
}

// recordWriter writes the record of one document after another.
type recordWriter struct {
	*exporter
	next uint32
	// lengths has those from next on.
	lengths, lengthBuffer []uint32
	number                []byte
}

func (e *exporter) writeRecords() error {
	const lengthsPerRead = 4096
	w := recordWriter{exporter: e, lengthBuffer: make([]uint32, lengthsPerRead)}
	err := e.source.Reader.EachID(func(doc uint32, id []byte) error {
		if err := w.writeNumbered(doc); err != nil {
			return err
		}
		return w.writeRecord(id)
	})
	if err != nil {
		return err
	}
	return w.writeNumbered(e.source.Reader.Documents())
}

// writeNumbered writes the documents up to end, which have no ids.
func (w *recordWriter) writeNumbered(end uint32) error {
	for w.next < end {
		w.number = appendNumberAsID(w.number[:0], w.next)
		if err := w.checkUnused(w.number); err != nil {
			return err
		}
		if err := w.writeRecord(w.number); err != nil {
			return err
		}
	}
	return nil
}

func (w *recordWriter) checkUnused(number []byte) error {
	if !w.source.Reader.HasIDs() {
		return nil
	}
	other, found, err := w.source.Reader.Doc(string(number))
	if found {
		return fmt.Errorf(`document %d has no id, and its number is the id of document %d; "ftsblob merge --drop-ids" leaves out all ids`, w.next, other)
	}
	return err
}

func (w *recordWriter) writeRecord(id []byte) error {
	if len(w.lengths) == 0 {
		w.lengths = w.lengthBuffer[:min(uint32(len(w.lengthBuffer)), w.source.Reader.Documents()-w.next)]
		if err := cmp.Or(w.source.ReadLengths(w.Column, w.next, w.lengths), w.ctx.Err()); err != nil {
			return err
		}
	}
	length := w.lengths[0]
	if length > maxNumber {
		return tooLarge("the length of document "+strconv.Itoa(int(w.next)), int64(length))
	}
	m := appendNumber(w.message[:0], recordDoc, uint64(w.next))
	m = appendText(m, recordID, id)
	w.message = appendNumber(m, recordLength, uint64(length))
	w.lengths = w.lengths[1:]
	w.next++
	return w.writeMessage(0)
}
