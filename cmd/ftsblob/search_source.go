package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts/search"
)

// index is what a blob and a segment folder have in common.
type index interface {
	Schema() blob.Schema
	Search(context.Context, search.Query) ([]search.Hit, error)
	Count(context.Context, search.Query) (uint64, error)
	Statistics(context.Context, search.Query) (search.Statistics, error)
	Highlighter(context.Context, search.Query, search.HighlightOptions) (*search.Highlighter, error)
	Records(ctx context.Context, docs []uint32, columns ...string) ([]blob.Record, error)
}

type blobIndex struct {
	*blob.Reader
	*search.Searcher
}

func (s *searchCommand) open(ctx context.Context, opener *source.Opener, name string) (index, error) {
	if source.IsFolder(name) {
		snapshot, err := opener.Folder(ctx, name)
		if err != nil {
			return nil, err
		}
		return snapshot, s.source.CheckAgainst(snapshot.Schema())
	}
	r, err := s.source.Open(ctx, opener, name)
	if err != nil {
		return nil, err
	}
	return blobIndex{r, search.New(r)}, nil
}

// parseColumn takes a ^ as part of the name if there is such a column.
func parseColumn(schema blob.Schema, spec string) (search.Column, error) {
	err := checkColumn(schema, spec)
	caret := strings.LastIndexByte(spec, '^')
	if err == nil || caret < 0 {
		return search.Column{Name: spec}, err
	}
	boost, err := strconv.ParseFloat(spec[caret+1:], 64)
	if err != nil || !(boost > 0) || math.IsInf(boost, 0) {
		return search.Column{}, fmt.Errorf("the boost in %q must be a positive number", spec)
	}
	return search.Column{Name: spec[:caret], Boost: boost}, checkColumn(schema, spec[:caret])
}

func columnNames(schema blob.Schema) []string {
	var names []string
	for _, c := range schema.Columns {
		names = append(names, c.Name)
	}
	return names
}

// indexedNames leaves out the columns that are only stored.
func indexedNames(schema blob.Schema) []string {
	names := []string{}
	for _, c := range schema.Columns {
		if !c.Unindexed {
			names = append(names, c.Name)
		}
	}
	return names
}

func checkColumn(schema blob.Schema, name string) error {
	names := columnNames(schema)
	if slices.Contains(names, name) {
		return nil
	}
	return fmt.Errorf("no column %q: the source has %q", name, names)
}
