// Package inspect works out what blob-dump shows of a blob.
//
// [Summarize] reads a blob into a [Summary], which has a [Column] for each column and
// prints as the command's JSON. A [Top] keeps the commonest of the terms that it is given.
package inspect

import (
	"math/bits"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

const commonestTerms = 10

// Summary describes a blob.
type Summary struct {
	Format    blob.Format `json:"format"`
	Bytes     int64       `json:"bytes"`
	Documents uint32      `json:"documents"`
	HasIDs    bool        `json:"has_ids"`
	Pruning   Pruning     `json:"pruning"`
	// BitsPerPosting spreads the whole blob, but for its stored text, over its postings.
	BitsPerPosting float64 `json:"bits_per_posting"`
	PositionSize
	Sections []SectionTotal `json:"sections"`
	Columns  []Column       `json:"columns"`
}

// Pruning is blob.Pruning, with the names of its flags.
type Pruning struct {
	MaxTokens         uint32  `json:"max_tokens"`
	MaxDistinctTokens uint32  `json:"max_distinct_tokens"`
	MaxDocShare       float64 `json:"max_doc_share"`
}

// SectionTotal is the size of all sections of one name.
type SectionTotal struct {
	Name  string `json:"name"`
	Bytes int64  `json:"bytes"`
}

// Column describes a column.
type Column struct {
	Name            cli.Text `json:"name"`
	Analyzer        cli.Text `json:"analyzer"`
	AnalyzerVersion int      `json:"analyzer_version"`
	BuiltinAnalyzer bool     `json:"builtin_analyzer,omitempty"`
	GivenLengths    bool     `json:"given_lengths,omitempty"`
	Positions       bool     `json:"positions"`
	PositionSize
	Storage
	// NonEmpty counts the documents that have a token in the column.
	NonEmpty      uint32   `json:"non_empty"`
	Terms         int64    `json:"terms"`
	Postings      int64    `json:"postings"`
	Tokens        int64    `json:"tokens"`
	AverageLength float64  `json:"average_length"`
	Histogram     []Bucket `json:"df_histogram"`
	Commonest     []Term   `json:"commonest_terms"`
}

// Bucket counts the terms whose document frequency is from Min to Max.
type Bucket struct {
	Min      int64 `json:"min_df"`
	Max      int64 `json:"max_df"`
	Terms    int64 `json:"terms"`
	Postings int64 `json:"postings"`
}

// Term is a term with its document frequency.
type Term struct {
	Column  cli.Text `json:"column,omitempty"`
	Text    cli.Text `json:"term"`
	DocFreq uint32   `json:"df"`
}

// Summarize reads all of a blob's dictionary.
func Summarize(r *blob.Reader) (*Summary, error) {
	s := &Summary{
		Format: r.Format(), Bytes: r.Size(), Documents: r.Documents(), HasIDs: r.HasIDs(),
		Pruning: Pruning(r.Schema().Pruning), Columns: []Column{},
	}
	place := map[string]int{}
	for _, section := range r.Layout() {
		if _, seen := place[section.Name]; !seen {
			place[section.Name] = len(s.Sections)
			s.Sections = append(s.Sections, SectionTotal{Name: section.Name})
		}
		s.Sections[place[section.Name]].Bytes += section.Bytes
	}
	sizes, err := MeasurePositions(r)
	if err != nil {
		return nil, err
	}
	storage := MeasureStorage(r)
	indexBytes := s.Bytes
	var postings int64
	for i, c := range r.Columns() {
		column, err := summarizeColumn(c)
		if err != nil {
			return nil, err
		}
		column.PositionSize = sizes[i]
		column.Storage = storage[i]
		if column.Stored {
			indexBytes -= column.Text.Bytes
		}
		s.AddPositions(sizes[i])
		s.Columns = append(s.Columns, column)
		postings += column.Postings
	}
	if postings > 0 {
		s.BitsPerPosting = bitsPerByte * float64(indexBytes) / float64(postings)
	}
	return s, nil
}

func summarizeColumn(c *blob.Column) (Column, error) {
	stats, err := c.Stats()
	if err != nil {
		return Column{}, err
	}
	info := c.Info()
	column := Column{
		Name: cli.Text(info.Name), Analyzer: cli.Text(info.Analyzer), AnalyzerVersion: info.AnalyzerVersion,
		BuiltinAnalyzer: info.BuiltinAnalyzer, GivenLengths: info.GivenLengths, Positions: info.Positions,
		NonEmpty: stats.NonEmpty, Terms: stats.Terms, Postings: stats.Postings, Tokens: stats.Tokens,
		AverageLength: c.AverageLength(), Histogram: []Bucket{}, Commonest: []Term{},
	}
	top := Top{N: commonestTerms}
	for term, err := range c.Terms(nil) {
		if err != nil {
			return Column{}, err
		}
		top.Add(term)
		// The buckets are 1, 2, 3-4, 5-8 and so on.
		i := bits.Len32(term.DocFreq - 1)
		for n := len(column.Histogram); n <= i; n++ {
			column.Histogram = append(column.Histogram, Bucket{Min: int64(1)<<n/2 + 1, Max: 1 << n})
		}
		column.Histogram[i].Terms++
		column.Histogram[i].Postings += int64(term.DocFreq)
	}
	for _, term := range top.Terms() {
		column.Commonest = append(column.Commonest, Term{Text: cli.Text(term.Text), DocFreq: term.DocFreq})
	}
	return column, nil
}
