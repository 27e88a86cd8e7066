package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts/search"
)

// textFlags ask for the stored text of hits.
type textFlags struct {
	show     []string
	snippets bool
	marks    marks
	// passageColumns are those that snippets may come from, with those of --column first.
	passageColumns []string
}

// hitText is what they give for one hit. A part is nil unless it was asked for.
type hitText struct {
	fields   byColumn[[][]byte]
	snippets byColumn[[]snippet]
}

// byColumn keeps the order of its columns.
type byColumn[T any] []ofColumn[T]

type ofColumn[T any] struct {
	column  string
	content T
}

type snippet struct {
	search.Passage
	// These are set where the value has more text on that side.
	isCutBefore, isCutAfter bool
}

func (f *textFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.show, "show", nil, "print the stored text of these `columns`")
	cmd.Flags().BoolVar(&f.snippets, "snippets", false, "print the passages of stored text that match best")
	for _, other := range []string{"trec", "count"} {
		cmd.MarkFlagsMutuallyExclusive("show", other)
		cmd.MarkFlagsMutuallyExclusive("snippets", other)
	}
}

// check refuses, before any search, to show what is not stored.
func (f *textFlags) check(schema blob.Schema, searched []search.Column, console *cli.Console) error {
	var stored []string
	for _, c := range schema.Columns {
		if c.Stored {
			stored = append(stored, c.Name)
		}
	}
	if f.show != nil && len(f.show) == 0 {
		return cli.Usagef("--show names no column; those that are stored are %q", stored)
	}
	f.show = distinct(f.show)
	for _, name := range f.show {
		if err := checkColumn(schema, name); err != nil {
			return cli.Usage(err)
		}
		if !slices.Contains(stored, name) {
			return notStored("--show", name)
		}
	}
	if !f.snippets {
		return nil
	}

	var named []string
	for _, c := range searched {
		named = append(named, c.Name)
	}
	isStored := func(name string) bool { return slices.Contains(stored, name) }
	f.passageColumns = slices.DeleteFunc(distinct(slices.Concat(named, indexedNames(schema))), func(name string) bool { return !isStored(name) })
	lacking := slices.DeleteFunc(slices.Clone(named), isStored)
	switch {
	case len(lacking) > 0 && len(lacking) == len(named):
		return notStored("--snippets", lacking[0])
	case len(f.passageColumns) == 0:
		return errors.New("--snippets needs the text of a searched column, and none is stored; build it again with --store")
	case len(lacking) > 0:
		console.Warn(notStored("--snippets", lacking[0]).Error())
	}
	return nil
}

func notStored(flag, column string) error {
	return fmt.Errorf("%s needs the text of the column %q, which is not stored; build it again with --store", flag, column)
}

// distinct keeps the first of each name.
func distinct(names []string) (kept []string) {
	for _, name := range names {
		if !slices.Contains(kept, name) {
			kept = append(kept, name)
		}
	}
	return kept
}

// storedColumns are those whose text a hit needs.
func (f *textFlags) storedColumns() []string {
	return distinct(slices.Concat(f.show, f.passageColumns))
}

// textReader reads the text of the hits of one query.
type textReader struct {
	*textFlags
	index       index
	query       search.Query
	highlighter *search.Highlighter // made for the first hit
}

func (r *textReader) read(ctx context.Context, record blob.Record) (text hitText, err error) {
	if len(r.show) > 0 {
		text.fields = byColumn[[][]byte]{}
	}
	for _, column := range r.show {
		if values := record.Stored[column]; len(values) > 0 {
			text.fields = append(text.fields, ofColumn[[][]byte]{column, values})
		}
	}
	if r.snippets {
		text.snippets, err = r.readSnippets(ctx, record)
	}
	return text, err
}

// readSnippets returns those of the columns that match. If none does, it returns the start
// of the first that has any text.
func (r *textReader) readSnippets(ctx context.Context, record blob.Record) (byColumn[[]snippet], error) {
	matching, openings := byColumn[[]snippet]{}, byColumn[[]snippet]{}
	for _, column := range r.passageColumns {
		snippets, err := r.snippetsOf(ctx, column, record.Stored[column])
		found := ofColumn[[]snippet]{column, snippets}
		switch {
		case err != nil:
			return nil, err
		case len(snippets) == 0:
		case len(snippets[0].Matches) > 0:
			matching = append(matching, found)
		default:
			openings = append(openings, found)
		}
	}
	if len(matching) == 0 && len(openings) > 0 {
		return openings[:1], nil
	}
	return matching, nil
}

func (r *textReader) snippetsOf(ctx context.Context, column string, values [][]byte) (snippets []snippet, err error) {
	if r.highlighter == nil {
		if r.highlighter, err = r.index.Highlighter(ctx, r.query, search.HighlightOptions{}); err != nil {
			return nil, err
		}
	}
	passages, err := r.highlighter.Passages(ctx, column, values...)
	hasText := func(text []byte) bool { return len(bytes.TrimSpace(text)) > 0 }
	for _, p := range passages {
		value := values[p.Value]
		snippets = append(snippets, snippet{p, hasText(value[:p.Offset]), hasText(value[p.Offset+len(p.Text):])})
	}
	return snippets, err
}
