package testindex

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

// Posting is a document and a term frequency.
type Posting struct{ Doc, Freq uint32 }

// ColumnModel is the index of one column.
type ColumnModel struct {
	Postings map[string][]Posting
	// Positions has those of each of a term's postings.
	Positions map[string][][]uint32
	Lengths   map[uint32]uint32
}

// Model indexes one column of the corpus.
func (c Corpus) Model(column int, p blob.Pruning) ColumnModel {
	m := ColumnModel{Postings: map[string][]Posting{}, Positions: map[string][][]uint32{}, Lengths: map[uint32]uint32{}}
	tokenizer := c.Columns[column].Analyzer.NewTokenizer()
	for _, row := range c.Rows {
		if row.cell(column) == Absent || c.Columns[column].Unindexed {
			continue
		}
		tokens := Tokens(tokenizer, row.Cells[column], c.Columns[column].Positions)
		if p.MaxTokens > 0 {
			tokens = tokens[:min(len(tokens), int(p.MaxTokens))]
		}
		positions := map[string][]uint32{}
		for _, token := range tokens {
			term := string(token.Text)
			if p.MaxDistinctTokens == 0 || positions[term] != nil || len(positions) < int(p.MaxDistinctTokens) {
				positions[term] = append(positions[term], token.Position)
				m.Lengths[row.Doc]++
			}
		}
		for term, places := range positions {
			m.Postings[term] = append(m.Postings[term], Posting{row.Doc, uint32(len(places))})
			m.Positions[term] = append(m.Positions[term], places)
		}
	}
	maps.DeleteFunc(m.Postings, func(_ string, list []Posting) bool {
		return p.MaxDocShare > 0 && float64(len(list))/float64(c.Documents) > p.MaxDocShare
	})
	return m
}

// Open opens a blob of the corpus, in either format.
func (c Corpus) Open(t testing.TB, data []byte) *blob.Reader {
	r, err := c.OpenOptions().FromBytes(data)
	require.NoError(t, err)
	return r
}

// OpenOptions tell an infino blob its columns.
func (c Corpus) OpenOptions() (o blob.OpenOptions) {
	for _, column := range c.Columns {
		o.Columns = append(o.Columns, column.Info())
	}
	return o
}

// RequireHeldBy checks that r is sound, and has the corpus and nothing else.
func (c Corpus) RequireHeldBy(t testing.TB, r *blob.Reader, p blob.Pruning) {
	require.NoError(t, r.Verify(t.Context()))
	require.Equal(t, c.Documents, r.Documents())
	require.Equal(t, c.OpenOptions().Columns, r.Schema().Columns)
	for i, column := range r.Columns() {
		c.requireColumn(t, column, c.Model(i, p))
		if column.Info().Stored {
			c.requireStored(t, column, i)
		}
	}
	for _, row := range c.Rows {
		id, err := r.ID(row.Doc)
		require.True(t, err == nil && id == row.ID, "the id of document %d is %q: %v", row.Doc, id, err)
		doc, found, err := r.Doc(row.ID)
		require.True(t, err == nil && found == (row.ID != "") && (!found || doc == row.Doc), "the document of %q", row.ID)
	}
}

func (c Corpus) requireColumn(t testing.TB, column *blob.Column, m ColumnModel) {
	want := blob.ColumnStats{Terms: int64(len(m.Postings)), NonEmpty: uint32(len(m.Lengths))}
	for _, row := range c.Rows {
		length, err := column.Length(row.Doc)
		require.True(t, err == nil && length == m.Lengths[row.Doc], "the length of document %d is %d: %v", row.Doc, length, err)
		want.Tokens += int64(length)
	}
	terms := slices.Sorted(maps.Keys(m.Postings))
	cursor := column.Postings(blob.Term{})
	for term, err := range column.Terms(nil) {
		require.True(t, err == nil && len(terms) > 0 && terms[0] == string(term.Text), "the term %q: %v", term.Text, err)
		list := m.Postings[terms[0]]
		terms = terms[1:]
		want.Postings += int64(len(list))
		cursor.Reset(term)
		require.True(t, int(term.DocFreq) == len(list) && slices.Equal(list, ReadAll(t, cursor)), "the postings of %q", term.Text)
		if column.Info().Positions {
			cursor.Reset(term)
			requirePositions(t, cursor, m.Positions[string(term.Text)])
		}
	}
	require.Empty(t, terms)
	got, err := column.Stats()
	require.NoError(t, err)
	require.Equal(t, want, got)
}

// ReadAll returns the rest of a cursor's postings.
func ReadAll(t testing.TB, cursor *blob.Cursor) (list []Posting) {
	for cursor.Next() {
		list = append(list, Posting{cursor.Doc(), cursor.Freq()})
	}
	require.NoError(t, cursor.Err())
	return list
}
