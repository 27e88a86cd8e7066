package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/defaults"
)

// searchCommand holds the flags of search. Its other files open the source, read the
// queries and print the hits.
type searchCommand struct {
	source              cli.BlobFlags
	query               search.Query
	bm25                search.BM25
	columns             []string
	queriesFile         string
	literal, json, trec bool
	console             cli.Console
}

func newSearch() *cobra.Command {
	s := &searchCommand{}
	cmd := &cobra.Command{
		Use:   "search SOURCE [QUERY]",
		Short: "Find the documents that match a query best, by BM25",
		Long: `Find the documents that match a query best, by BM25, in a blob or a segment
folder. Each hit is a line: the document's number, its score, and its id if it
has one.

A query is text, analyzed as the column was. A word that ends in * matches every
term that starts so. Put -- before a query that starts with a dash.`,
		Example: `  ftsblob search articles.fts "harbour lights"
  ftsblob search articles.fts --and --column title^2 --column body -k 20 "harb* lights"
  ftsblob search articles.fts --queries topics.tsv --trec -k 1000 > run.txt`,
		Args: cobra.MinimumNArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			if err := s.check(args[1:]); err != nil {
				return cli.Usage(err)
			}
			s.console.Open(cmd)
			return s.search(cmd.Context(), args[0], strings.Join(args[1:], " "), out)
		}),
	}
	s.source.Register(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&s.columns, "column", nil, "search this column, as `name` or name^boost; may be repeated (default all)")
	flags.IntVarP(&s.query.K, "top", "k", defaults.Hits, "the number of hits")
	flags.BoolVar(&s.query.And, "and", false, "every word must match")
	flags.BoolVar(&s.literal, "literal", false, "take * as text, not as the end of a prefix")
	flags.Float64Var(&s.bm25.K1, "k1", defaults.K1, "how much repeats of a word count, from 0 to 1e6")
	flags.Float64Var(&s.bm25.B, "b", defaults.B, "how much a document's length counts, from 0 to 1")
	flags.StringVar(&s.queriesFile, "queries", "", "a `file` of queries, each a line of id, tab, text")
	flags.BoolVar(&s.json, "json", false, "print each hit as JSON")
	flags.BoolVar(&s.trec, "trec", false, "print a TREC run")
	cmd.MarkFlagsMutuallyExclusive("json", "trec")
	return cmd
}

func (s *searchCommand) check(words []string) error {
	s.query.BM25 = &s.bm25
	s.query.Prefix = !s.literal
	switch {
	case (len(words) == 0) == (s.queriesFile == ""):
		return errors.New("give either a query or --queries")
	case s.query.K < 1:
		return errors.New("-k must be at least 1")
	}
	return s.query.Check()
}

func (s *searchCommand) search(ctx context.Context, path, text string, out io.Writer) error {
	queries, err := s.readQueries(text)
	if err != nil {
		return err
	}
	r, err := s.open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	for _, spec := range s.columns {
		column, err := parseColumn(r.Schema(), spec)
		if err != nil {
			return cli.Usage(err)
		}
		s.query.Columns = append(s.query.Columns, column)
	}
	if err := s.query.Check(); err != nil {
		return cli.Usage(err)
	}
	if len(queries) == 0 {
		s.console.Warn(s.queriesFile + " has no queries")
	}

	for _, q := range queries {
		s.query.Text = q.text
		hits, err := r.Search(ctx, s.query)
		if err == nil && len(hits) == 0 {
			err = s.warnIfNoTokens(ctx, r, q)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		for i, hit := range hits {
			id, err := r.ID(hit.Doc)
			if err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			if err := s.print(out, q.id, i+1, hit, id); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *searchCommand) warnIfNoTokens(ctx context.Context, r index, q namedQuery) error {
	columnsWithTokens, err := r.Statistics(ctx, s.query)
	if err != nil || len(columnsWithTokens) > 0 {
		return err
	}
	name := "the query"
	if q.id != "" {
		name += fmt.Sprintf(" %q", q.id)
	}
	s.console.Warn(fmt.Sprintf("%s has no tokens, so it finds nothing: no analyzer of the searched columns keeps any of %q", name, q.text))
	return nil
}
