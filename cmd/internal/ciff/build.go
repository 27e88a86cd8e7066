package ciff

import (
	"io"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// BlobOptions tell what a file does not.
type BlobOptions struct {
	Format blob.Format
	// Column has the name and the analyzer of the blob's one column.
	Column blob.ColumnInfo
	// Progress, if set, is told now and then how many postings were written.
	Progress func(postings int64)
}

// HasIDs reports whether any document has one.
func (x *Index) HasIDs() bool { return x.ids.Len() > 0 }

// WriteBlob writes the index to w. It may be called once.
func (x *Index) WriteBlob(w io.Writer, o BlobOptions) (blob.Summary, error) {
	terms, err := x.openTerms()
	if err != nil {
		return blob.Summary{}, err
	}
	o.Column.GivenLengths = x.HasOwnLengths()
	contents := blob.Contents{
		Schema:    blob.Schema{Format: o.Format, Columns: []blob.ColumnInfo{o.Column}},
		Documents: x.Documents,
		Progress:  o.Progress,
		Terms: func(column int) posting.Stream {
			if column == blob.IDColumn {
				return x.idTerms.open()(column)
			}
			return terms
		},
	}
	if x.HasIDs() {
		contents.IDs = x.ids.Each
	}
	writing := x.resources
	writing.Memory = x.limits.writerBytes
	return blob.Write(x.ctx, w, contents, writing)
}

// openTerms returns the column's term stream. With several ranges of documents, it
// seals each as a run, and merges those.
func (x *Index) openTerms() (posting.Stream, error) {
	r := rangeReader{Index: x, fileLengths: x.lengths.ReaderAt(scratch.Mark{})}
	if err := r.start(); err != nil {
		return nil, err
	}
	if x.ranges() == 1 {
		return r.open(0)
	}
	const onlyColumn = 0
	joined := x.newSorter(onlyColumn)
	for number := 0; number < x.ranges() && joined.err == nil; number++ {
		stream, err := r.open(number)
		if err != nil {
			return nil, err
		}
		joined.sealSource(func(int) posting.Stream { return stream }, "too many documents to hold their lengths")
	}
	mem.Free(&x.table)
	x.lists.close()
	if err := joined.finish(); err != nil {
		return nil, err
	}
	return joined.open()(onlyColumn), nil
}

// rangeReader joins the lists of one range of documents after another with their lengths.
type rangeReader struct {
	*Index
	fileLengths *scratch.Reader
	pass        run.Source
	// ahead is a pass that looks for postings whose length is 0. It is nil if there can be none.
	ahead run.Source
}

func (r *rangeReader) start() error {
	r.table = mem.Make[uint32](int(min(r.Documents, r.limits.rangeDocs)))
	if r.ledger.hasZero && !r.ledger.areSums() {
		r.ahead = r.lists.open()
		if err := r.checkVocabulary(r.ahead(vocabularyColumn)); err != nil {
			return err
		}
	}
	r.pass = r.lists.open()
	return r.checkVocabulary(r.pass(vocabularyColumn))
}

// open takes the ranges in order. The result is valid until the next call.
func (r *rangeReader) open(number int) (posting.Stream, error) {
	first := uint32(number) * r.limits.rangeDocs
	t := lengthTable{first: first, lengths: r.table[:min(r.Documents-first, r.limits.rangeDocs)]}
	for i := range t.lengths {
		t.lengths[i] = le.Uint32(r.fileLengths.Take(lengthBytes))
	}
	err := r.fileLengths.Err()
	if err == nil && r.ahead != nil {
		err = r.fillZeros(t, r.ahead(firstRangeColumn+number))
	}
	return &lengthStream{Stream: r.pass(firstRangeColumn + number), lengthTable: t}, err
}
