package testindex

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Tokens returns those of a cell. Their positions mean something only if asked for.
func Tokens(tokenizer analysis.Tokenizer, cell string, withPositions bool) []fts.Token {
	var list tokenList
	var sink analysis.Sink = &list
	if withPositions {
		sink = placingList{&list}
	}
	for value := range strings.SplitSeq(cell, NextValue) {
		list.valueStart = list.next
		tokenizer.Tokenize([]byte(value), sink)
		if list.next > list.valueStart {
			list.next += fts.ValueGap
		}
	}
	return list.tokens
}

type tokenList struct {
	tokens           []fts.Token
	next, valueStart uint32
}

func (l *tokenList) Add(token []byte) {
	if len(token) > analysis.MaxTokenBytes {
		token = []byte(analysis.Tokens(analysis.Keyword(), string(token))[0])
	}
	if len(token) > 0 {
		l.tokens = append(l.tokens, fts.Token{Text: slices.Clone(token), Position: l.next})
		l.next++
	}
}

type placingList struct{ *tokenList }

func (l placingList) Skip(places int) { l.next += uint32(places) }

func (l placingList) AddSynonym(token []byte) {
	if len(token) > 0 && l.next > l.valueStart {
		l.next--
	}
	l.Add(token)
}

// Thesaurus is an analyzer of a user's own. It skips as many places as a word has
// bytes if the word ends in 0, and gives any that ends in 1 a synonym and itself again.
type Thesaurus struct{}

// Name implements analysis.Analyzer.
func (Thesaurus) Name() string { return "thesaurus" }

// Version implements analysis.Analyzer.
func (Thesaurus) Version() int { return 1 }

// NewTokenizer implements analysis.Analyzer.
func (Thesaurus) NewTokenizer() analysis.Tokenizer { return Thesaurus{} }

// Tokenize implements analysis.Tokenizer.
func (Thesaurus) Tokenize(text []byte, sink analysis.Sink) {
	for word := range strings.FieldsSeq(string(text)) {
		switch word[len(word)-1] {
		case '0':
			analysis.Skip(sink, len(word))
		case '1':
			sink.Add([]byte(word))
			analysis.AddSynonym(sink, []byte("one"))
			analysis.AddSynonym(sink, []byte(word))
		default:
			sink.Add([]byte(word))
		}
	}
}

// WithPositions returns the corpus with positions in its first column and some
// others. Its cells gain stop words and several values, and a few grow long.
func (c Corpus) WithPositions(rng *rand.Rand) Corpus {
	c.Columns = slices.Clone(c.Columns)
	for i := range c.Columns {
		c.Columns[i].Positions = i == 0 || rng.IntN(2) == 0
		if rng.IntN(5) == 0 {
			c.Columns[i].Analyzer = Thesaurus{}
		}
	}
	between := []string{" ", " ", " ", " ", " ", " the ", NextValue, NextValue + NextValue}
	c.Rows = slices.Clone(c.Rows)
	for i := range c.Rows {
		cells := slices.Clone(c.Rows[i].Cells)
		for column, cell := range cells {
			var text strings.Builder
			for word := range strings.FieldsSeq(cell) {
				text.WriteString(word + between[rng.IntN(len(between))])
			}
			cells[column] = text.String()
			if rng.IntN(1000) == 0 {
				cells[column] = strings.Repeat(text.String(), 1+40_000/(1+text.Len()))
			}
		}
		c.Rows[i].Cells = cells
	}
	return c
}

func requirePositions(t testing.TB, cursor *blob.Cursor, want [][]uint32) {
	for _, positions := range want {
		if !cursor.Next() || !slices.Equal(positions, cursor.Positions()) {
			require.NoError(t, cursor.Err())
			require.Equal(t, positions, cursor.Positions(), "document %d", cursor.Doc())
		}
	}
}
