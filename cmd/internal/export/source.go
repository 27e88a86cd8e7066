package export

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/posting"
)

// source turns a blob into records.
type source struct {
	*BlobFile
	records recordWriter
	// postings counts those written.
	postings  int64
	positions posting.Block
}

func openSource(ctx context.Context, path string, columns []blob.ColumnInfo) (*source, error) {
	file, err := OpenBlobFile(ctx, path, columns)
	if err != nil {
		return nil, err
	}
	return &source{BlobFile: file}, nil
}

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
			return fmt.Errorf("%s: %w", s.Name, err)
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
		return fmt.Errorf("%s: %w", s.Name, reading)
	}
	return s.records.err
}

func (s *source) writeColumn(ctx context.Context, column int, m *Manifest) error {
	c := m.Columns[column]
	if err := s.writeLengths(ctx, column, c); err != nil {
		return err
	}
	tokens, err := s.writePostings(s.columns[column])
	if err != nil {
		return err
	}
	return s.CheckTokens(column, tokens)
}

func (s *source) writeLengths(ctx context.Context, column int, c Column) (err error) {
	const docsPerRead = 4096
	var lengths [docsPerRead]uint32
	s.records.startLengths(c.Name)
	var next uint32
	unseen := int64(c.NonEmpty)
	for unseen > 0 && next < s.Reader.Documents() && err == nil {
		n := min(docsPerRead, s.Reader.Documents()-next)
		if err := s.ReadLengths(column, next, lengths[:n]); err != nil {
			return err
		}
		for i, length := range lengths[:n] {
			if length > 0 {
				s.records.addNumber(next+uint32(i), length)
				unseen--
			}
		}
		next += n
		err = cmp.Or(s.records.err, ctx.Err())
	}
	return err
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
	err = s.Reader.EachID(func(doc uint32, id []byte) error {
		s.records.addID(doc, id)
		count++
		return s.records.err
	})
	return count, err
}
