package main

import (
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/bleve/v2/document"
	index "github.com/blevesearch/bleve_index_api"
)

// folded holds what each byte becomes inside a token, or 0 if it ends one.
var folded = func() (table [256]byte) {
	for r := range rune(len(table)) {
		if r >= utf8.RuneSelf {
			table[r] = byte(r)
		} else if unicode.IsLetter(r) || unicode.IsDigit(r) {
			table[r] = byte(unicode.ToLower(r))
		}
	}
	return table
}()

// analyzedField is a field whose tokens are already counted, which spares bleve an object per token.
type analyzedField struct {
	*document.TextField
	length      int
	frequencies index.TokenFrequencies
}

func (f *analyzedField) Analyze()                                         {}
func (f *analyzedField) AnalyzedLength() int                              { return f.length }
func (f *analyzedField) AnalyzedTokenFrequencies() index.TokenFrequencies { return f.frequencies }

// analyze counts the tokens of ftsblob's ascii analyzer, lower-casing them where they lie.
func analyze(text []byte) *analyzedField {
	field := &analyzedField{
		TextField:   document.NewTextFieldWithIndexingOptions(fieldName, nil, text, index.IndexField),
		frequencies: make(index.TokenFrequencies, min(len(text)/12, 256)),
	}
	for at := 0; at < len(text); at++ {
		if c := folded[text[at]]; c == 0 || c >= utf8.RuneSelf {
			continue
		}
		start := at
		seen := byte(0)
		for ; at < len(text) && folded[text[at]] != 0; at++ {
			text[at] = folded[text[at]]
			seen |= text[at]
		}
		if seen < utf8.RuneSelf {
			field.add(text[start:at])
		}
	}
	return field
}

func (f *analyzedField) add(term []byte) {
	entry := f.frequencies[string(term)]
	if entry == nil {
		entry = &index.TokenFreq{Term: term}
		f.frequencies[string(term)] = entry
	}
	entry.SetFrequency(entry.Frequency() + 1)
	f.length++
}
