package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/posting"
)

// source turns a blob into records. It maps nothing, so that the process does not
// grow with the blob.
type source struct {
	file    *fault.File
	open    func() (*blob.Reader, error)
	blob    *blob.Reader
	columns []*blob.Column
	records recordWriter
	// postings counts those written.
	postings  int64
	positions posting.Block

	// A reader keeps every length that it was asked for, so lengths come from one
	// of their own, which is replaced after lengthsPerReader.
	lengthColumns []*blob.Column
	lengthsKept   int
}

const lengthsPerReader = 1 << 22

func openSource(path string, columns []blob.ColumnInfo) (*source, error) {
	file, size, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	s := &source{file: file}
	s.open = func() (*blob.Reader, error) { return blob.OpenOptions{Columns: columns}.FromReaderAt(file, size) }
	s.blob, err = s.open()
	if err == nil && s.blob.HasUnknownFeatures() {
		err = fmt.Errorf("%w: an export would lose features of a later release", blob.ErrUnsupported)
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.columns = s.blob.Columns()
	return s, nil
}

func (s *source) close() { s.file.Close() }

// writeRecords gives emit all records in order, and enters their totals in m.
func (s *source) writeRecords(ctx context.Context, m *Manifest, emit func([]byte) error, progress func(postings, total int64)) error {
	const postingsPerReport = 1 << 16
	var total, reported int64
	s.records.emit = func(record []byte) error {
		if s.postings-reported >= postingsPerReport {
			reported = s.postings
			progress(reported, total)
		}
		return cmp.Or(emit(record), ctx.Err())
	}
	for i, c := range s.columns {
		stats, err := c.Stats()
		if err != nil {
			return fmt.Errorf("%s: %w", s.file.Name(), err)
		}
		m.Columns[i].Totals = Totals(stats)
		total += stats.Postings
	}
	if err := s.endList(s.writeStored(m)); err != nil {
		return err
	}
	for _, column := range m.schema().StreamOrder() {
		var err error
		if column == blob.IDColumn {
			m.IDs, err = s.writeIDs()
		} else {
			err = s.writeColumn(ctx, column, m)
		}
		if err := s.endList(err); err != nil {
			return err
		}
	}
	return nil
}

// endList writes the last record. It returns the records' error, or else that of reading.
func (s *source) endList(reading error) error {
	s.records.flush()
	if s.records.err == nil && reading != nil {
		return fmt.Errorf("%s: %w", s.file.Name(), reading)
	}
	return s.records.err
}

func (s *source) writeColumn(ctx context.Context, column int, m *Manifest) error {
	c := m.Columns[column]
	if err := s.writeLengths(ctx, column, c); err != nil {
		return err
	}
	tokens, err := s.writePostings(s.columns[column])
	if err != nil || tokens == c.Tokens || tokens < c.Tokens && m.mayLackTerms() {
		return err
	}
	disagreement := fmt.Sprintf("the lengths of column %q disagree with its postings", c.Name)
	if m.Format == blob.Infino && len(m.Columns) > 1 {
		disagreement += "; were the columns named in the wrong order?"
	}
	return errors.New(disagreement)
}

func (s *source) writeLengths(ctx context.Context, column int, c Column) (err error) {
	const docsPerRead = 4096
	var docs, lengths [docsPerRead]uint32
	s.records.startLengths(c.Name)
	var next uint32
	unseen := int64(c.NonEmpty)
	for unseen > 0 && next < s.blob.Documents() && err == nil {
		n := min(uint32(len(docs)), s.blob.Documents()-next)
		for i := range n {
			docs[i] = next + i
		}
		if err := s.readLengths(column, lengths[:n], docs[:n]); err != nil {
			return err
		}
		for i, length := range lengths[:n] {
			if length > 0 {
				s.records.addNumber(docs[i], length)
				unseen--
			}
		}
		next += n
		err = cmp.Or(s.records.err, ctx.Err())
	}
	return err
}

func (s *source) readLengths(column int, lengths, docs []uint32) error {
	if s.lengthColumns == nil || s.lengthsKept >= lengthsPerReader {
		r, err := s.open()
		if err != nil {
			return err
		}
		s.lengthColumns = r.Columns()
		s.lengthsKept = 0
	}
	s.lengthsKept += len(docs)
	return s.lengthColumns[column].Lengths(lengths, docs)
}

// writePostings returns the sum of their frequencies.
func (s *source) writePostings(c *blob.Column) (tokens int64, err error) {
	var cursor *blob.Cursor
	for term, err := range c.Terms(nil) {
		if err != nil {
			return 0, err
		}
		if cursor == nil {
			cursor = c.Postings(term)
		}
		s.records.startPostings(c.Info().Name, term.Text, term.DocFreq)
		cursor.Reset(term)
		for cursor.NextBlock() && s.records.err == nil {
			docs, freqs := cursor.Block()
			for i, doc := range docs {
				s.records.addNumber(doc, freqs[i])
				tokens += int64(freqs[i])
			}
			s.postings += int64(len(docs))
		}
		if c.Info().Positions && cursor.Err() == nil {
			s.records.startPositions(c.Info().Name, term.Text)
			cursor.Reset(term)
			s.writePositions(cursor)
		}
		if err := cmp.Or(cursor.Err(), s.records.err); err != nil {
			return 0, err
		}
	}
	return tokens, nil
}

// writePositions leaves its errors in the cursor and the records.
func (s *source) writePositions(cursor *blob.Cursor) {
	for s.records.err == nil && cursor.Next() {
		for hasMore := true; hasMore && s.records.err == nil; {
			count := cursor.ReadPositions(s.positions[:])
			for _, position := range s.positions[:count] {
				s.records.addNumber(cursor.Doc(), position)
			}
			hasMore = count == len(s.positions)
		}
	}
}

func (s *source) writeIDs() (count uint32, err error) {
	err = s.blob.EachID(func(doc uint32, id []byte) error {
		s.records.addID(doc, id)
		count++
		return s.records.err
	})
	return count, err
}
