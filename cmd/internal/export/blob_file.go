package export

import (
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/fault"
)

// BlobFile is a blob that is being exported, in any format. It maps nothing, so that
// the process does not grow with the blob.
type BlobFile struct {
	Reader  *blob.Reader
	columns []*blob.Column
	file    *fault.File
	open    func() (*blob.Reader, error)

	// A reader keeps every length that it was asked for, so lengths come from one
	// of their own, which is replaced after lengthsPerReader.
	lengthColumns []*blob.Column
	lengthsKept   int
	docs          []uint32
}

const lengthsPerReader = 1 << 22

// OpenBlobFile takes the columns of an infino blob, as blob.OpenOptions does.
func OpenBlobFile(path string, columns []blob.ColumnInfo) (*BlobFile, error) {
	file, size, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	f := &BlobFile{file: file}
	f.open = func() (*blob.Reader, error) { return blob.OpenOptions{Columns: columns}.FromReaderAt(file, size) }
	f.Reader, err = f.open()
	if err == nil && f.Reader.HasUnknownFeatures() {
		err = fmt.Errorf("%w: an export would lose features of a later release", blob.ErrUnsupported)
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f.columns = f.Reader.Columns()
	return f, nil
}

// Close closes the file.
func (f *BlobFile) Close() { f.file.Close() }

// ReadLengths fills lengths with those of the documents from first on.
func (f *BlobFile) ReadLengths(column int, first uint32, lengths []uint32) error {
	if f.lengthColumns == nil || f.lengthsKept >= lengthsPerReader {
		r, err := f.open()
		if err != nil {
			return err
		}
		f.lengthColumns = r.Columns()
		f.lengthsKept = 0
	}
	f.lengthsKept += len(lengths)
	f.docs = f.docs[:0]
	for i := range lengths {
		f.docs = append(f.docs, first+uint32(i))
	}
	return f.lengthColumns[column].Lengths(lengths, f.docs)
}

// CheckTokens holds the sum of all frequencies of a column against that of its lengths.
func (f *BlobFile) CheckTokens(column int, tokens int64) error {
	info := f.columns[column].Info()
	stats, err := f.columns[column].Stats()
	if err != nil || tokens == stats.Tokens || info.GivenLengths {
		return err
	}
	schema := f.Reader.Schema()
	if tokens < stats.Tokens && mayLackTerms(schema.Format, schema.Pruning.MaxDocShare) {
		return nil
	}
	disagreement := fmt.Sprintf("the lengths of column %q disagree with its postings", info.Name)
	if schema.Format == blob.Infino && len(schema.Columns) > 1 {
		disagreement += "; were the columns named in the wrong order?"
	}
	return errors.New(disagreement)
}
