package inspect

import "github.com/ftsblob/ftsblob/blob"

const (
	bitsPerByte      = 8
	positionsSection = "positions"
)

// PositionSize is how well a column's positions are packed.
type PositionSize struct {
	// BitsPerPosition spreads the sections of positions over all positions, also those
	// of terms that occur once, which the dictionary holds.
	BitsPerPosition float64 `json:"bits_per_position,omitempty"`

	bytes, count int64
}

// AddPositions counts in those of other.
func (s *PositionSize) AddPositions(other PositionSize) {
	s.bytes += other.bytes
	s.count += other.count
	if s.count > 0 {
		s.BitsPerPosition = bitsPerByte * float64(s.bytes) / float64(s.count)
	}
}

// MeasurePositions returns a size for each column, which is zero if it keeps none.
func MeasurePositions(r *blob.Reader) ([]PositionSize, error) {
	bytes := map[string]int64{}
	for _, section := range r.Layout() {
		if section.Name == positionsSection {
			bytes[section.Column] += section.Bytes
		}
	}
	columns := r.Columns()
	sizes := make([]PositionSize, len(columns))
	lacksTerms := r.Schema().Pruning.MaxDocShare > 0
	for i, c := range columns {
		if !c.Info().Positions {
			continue
		}
		count, err := countPositions(c, lacksTerms)
		if err != nil {
			return nil, err
		}
		sizes[i].AddPositions(PositionSize{bytes: bytes[c.Info().Name], count: count})
	}
	return sizes, nil
}

// countPositions reads the postings only if terms were dropped, whose tokens still count.
func countPositions(c *blob.Column, lacksTerms bool) (count int64, err error) {
	if !lacksTerms {
		stats, err := c.Stats()
		return stats.Tokens, err
	}
	cursor := c.Postings(blob.Term{})
	for term, err := range c.Terms(nil) {
		if err != nil {
			return 0, err
		}
		cursor.Reset(term)
		for cursor.Next() {
			count += int64(cursor.Freq())
		}
		if err := cursor.Err(); err != nil {
			return 0, err
		}
	}
	return count, nil
}
