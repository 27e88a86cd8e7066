package inspect

import (
	"strings"

	"github.com/ftsblob/ftsblob/blob"
)

// textSections starts the name of each section of stored text.
const textSections = "text"

// Storage says whether a column is stored, and in how much room.
type Storage struct {
	Stored    bool `json:"stored"`
	Unindexed bool `json:"unindexed"`
	// Text is nil for a column that is not stored.
	Text *StoredText `json:"stored_text,omitempty"`
}

// StoredText is blob.StoredStats, and the bytes that the text takes in the blob.
type StoredText struct {
	Cells     int64 `json:"cells"`
	Values    int64 `json:"values"`
	TextBytes int64 `json:"text_bytes"`
	Bytes     int64 `json:"bytes"`
}

// NewStorage returns that of a column with no text yet.
func NewStorage(c blob.ColumnInfo) Storage {
	s := Storage{Stored: c.Stored, Unindexed: c.Unindexed}
	if c.Stored {
		s.Text = &StoredText{}
	}
	return s
}

// AddText counts in the text of other, which is stored if s is.
func (s Storage) AddText(other Storage) {
	if s.Stored {
		s.Text.Cells += other.Text.Cells
		s.Text.Values += other.Text.Values
		s.Text.TextBytes += other.Text.TextBytes
		s.Text.Bytes += other.Text.Bytes
	}
}

// MeasureStorage returns that of each column.
func MeasureStorage(r *blob.Reader) (storage []Storage) {
	bytes := map[string]int64{}
	for _, section := range r.Layout() {
		if strings.HasPrefix(section.Name, textSections) {
			bytes[section.Column] += section.Bytes
		}
	}
	for _, c := range r.Columns() {
		s := NewStorage(c.Info())
		if s.Stored {
			stats := c.StoredStats()
			*s.Text = StoredText{Cells: int64(stats.Cells), Values: stats.Values, TextBytes: stats.Bytes, Bytes: bytes[c.Info().Name]}
		}
		storage = append(storage, s)
	}
	return storage
}
