package export

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// BlobFile is a blob that is being exported, in any format. It maps nothing, so that
// the process does not grow with the blob.
type BlobFile struct {
	// Name is for messages.
	Name    string
	Reader  *blob.Reader
	columns []*blob.Column
	file    io.Closer // nil for a URL
	open    func() (*blob.Reader, error)

	// A reader keeps every length that it was asked for, so lengths come from one
	// of their own, which is replaced after lengthsPerReader.
	lengthColumns []*blob.Column
	lengthsKept   int
	docs          []uint32
}

const lengthsPerReader = 1 << 22

// OpenBlobFile takes the columns of an infino blob, as blob.OpenOptions does.
func OpenBlobFile(ctx context.Context, name string, columns []blob.ColumnInfo) (f *BlobFile, err error) {
	f = &BlobFile{Name: object.Show(name)}
	if object.IsURL(name) {
		err = f.reach(ctx, name, columns)
	} else {
		err = f.openLocal(name, columns)
	}
	if err != nil {
		return nil, err
	}
	f.Reader, err = f.open()
	if err == nil && f.Reader.HasUnknownFeatures() {
		err = fmt.Errorf("%w: an export would lose features of a later release", blob.ErrUnsupported)
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	f.columns = f.Reader.Columns()
	return f, nil
}

func (f *BlobFile) openLocal(path string, columns []blob.ColumnInfo) error {
	file, size, err := openRegular(path)
	if err != nil {
		return err
	}
	f.file = file
	f.open = func() (*blob.Reader, error) { return blob.OpenOptions{Columns: columns}.FromReaderAt(file, size) }
	return nil
}

// reach settles the version of a URL, so that all its readers read the same.
func (f *BlobFile) reach(ctx context.Context, url string, columns []blob.ColumnInfo) error {
	const cacheBytes = 32 << 20
	info, err := object.Stat(ctx, url)
	if err != nil {
		return err
	}
	file := farFile{ctx, object.File{Name: url, Info: info}}
	options := blob.OpenOptions{Columns: columns, Cache: blob.NewCache(cacheBytes)}
	f.open = func() (*blob.Reader, error) { return options.FromReaderAt(file, info.Size) }
	return nil
}

type farFile struct {
	ctx  context.Context
	file object.File
}

func (f farFile) ReadAt(p []byte, offset int64) (int, error) { return f.file.ReadAt(f.ctx, p, offset) }

// Close closes the file.
func (f *BlobFile) Close() {
	if f.Reader != nil {
		f.Reader.Close()
	}
	if f.file != nil {
		f.file.Close()
	}
}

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
