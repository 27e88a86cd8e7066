package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/defaults"
)

// searchCommand holds the flags of search. Its other files open the source, read the
// queries and their syntax, and print the hits and their text.
type searchCommand struct {
	source            cli.BlobFlags
	query             search.Query
	bm25              search.BM25
	columns           []string
	queriesFile       string
	scoring           string
	literal, syntax   bool
	count, json, trec bool
	text              textFlags
	console           cli.Console
}

func newSearch() *cobra.Command {
	s := &searchCommand{}
	cmd := &cobra.Command{
		Use:   "search SOURCE [QUERY]",
		Short: "Find the documents that match a query best",
		Long: `Find the documents that match a query best, in a blob or a segment folder. Each
hit is a line: the document's number, its score, and its id if it has one.
With --show or --snippets, its stored text follows. The source may be an s3://,
http:// or https:// URL, which for a folder ends in a slash.

A query is text, analyzed as the column was. A word that ends in * matches every
term that starts so. With --syntax, it is in Lucene's classic syntax:

  "a phrase"  "near words"~3  +must  -not  a AND (b OR NOT c)  title:word
  boosted^2  fuzzy~1  wi?d*card  /regexp?/  [from TO to]  *:*  \(escaped\)

Put -- before a query that starts with a dash, and all flags before that.`,
		Example: `  ftsblob search articles.fts "harbour lights"
  ftsblob search s3://bucket/index/ "harbour lights"
  ftsblob search articles.fts --and --column title^2 --column body -k 20 "harb* lights"
  ftsblob search articles.fts --syntax '+title:harbour "night train"~2'
  ftsblob search articles.fts --show title,url --snippets "harbour lights"
  ftsblob search articles.fts --syntax --count -- -ferry
  ftsblob search vectors.fts --scoring weights --syntax 'harbour^212 ##ing^57'
  ftsblob search articles.fts --queries topics.tsv --trec -k 1000 > run.txt`,
		Args: cobra.MinimumNArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			if err := s.check(cmd, args[1:]); err != nil {
				return cli.Usage(err)
			}
			s.console.Open(cmd)
			s.text.marks = marksFor(cli.IsTerminal(cmd.OutOrStdout()))
			return s.search(cmd.Context(), args[0], strings.Join(args[1:], " "), out)
		}),
	}
	s.source.Register(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&s.columns, "column", nil, "search this column, as `name` or name^boost; may be repeated (default all)")
	flags.IntVarP(&s.query.K, "top", "k", defaults.Hits, "the number of hits")
	flags.IntVar(&s.query.Offset, "offset", 0, "pass over this many of the best hits")
	flags.BoolVar(&s.count, "count", false, "print only the number of matches")
	flags.BoolVar(&s.syntax, "syntax", false, "the query is in Lucene's classic syntax")
	flags.BoolVar(&s.query.And, "and", false, "every word must match; with --syntax, AND is the default operator")
	flags.BoolVar(&s.literal, "literal", false, "take * as text, not as the end of a prefix")
	flags.StringVar(&s.scoring, "scoring", "bm25", "how to score: bm25, or weights for the sum of each word's weight times its frequency")
	flags.Float64Var(&s.bm25.K1, "k1", defaults.K1, "how much repeats of a word count, from 0 to 1e6")
	flags.Float64Var(&s.bm25.B, "b", defaults.B, "how much a document's length counts, from 0 to 1")
	flags.StringVar(&s.queriesFile, "queries", "", "a `file` of queries, each a line of id, tab, text")
	flags.BoolVar(&s.json, "json", false, "print each hit as JSON")
	flags.BoolVar(&s.trec, "trec", false, "print a TREC run")
	s.text.register(cmd)
	cli.Complete(cmd, "scoring", slices.Sorted(maps.Keys(scorings))...)
	cmd.MarkFlagsMutuallyExclusive("json", "trec")
	cmd.MarkFlagsMutuallyExclusive("count", "trec")
	cmd.MarkFlagsMutuallyExclusive("syntax", "literal")
	cmd.SetFlagErrorFunc(explainDashedQuery)
	return cmd
}

var scorings = map[string]search.Scoring{"bm25": search.ScoreByBM25, "weights": search.ScoreByWeights}

func (s *searchCommand) check(cmd *cobra.Command, words []string) error {
	scoring, isScoring := scorings[s.scoring]
	s.query.Scoring = scoring
	s.query.BM25 = &s.bm25
	s.query.Prefix = !s.literal
	switch {
	case (len(words) == 0) == (s.queriesFile == ""):
		return errors.New("give either a query or --queries")
	case !isScoring:
		return fmt.Errorf("--scoring is bm25 or weights, not %q", s.scoring)
	case scoring != search.ScoreByBM25 && (cmd.Flag("k1").Changed || cmd.Flag("b").Changed):
		return fmt.Errorf("--k1 and --b belong to BM25, and do not apply to --scoring %s", s.scoring)
	case s.query.K < 1:
		return errors.New("-k must be at least 1")
	case s.query.Offset < 0:
		return errors.New("--offset must not be negative")
	}
	return s.query.Check()
}

func (s *searchCommand) search(ctx context.Context, name, text string, out io.Writer) error {
	opener := source.Opener{Mapped: true}
	defer opener.Close()
	r, err := s.open(ctx, &opener, name)
	if err != nil {
		return err
	}
	path := object.Show(name)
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
	if err := s.text.check(r.Schema(), s.query.Columns, &s.console); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	columns := indexedNames(r.Schema())
	queries, err := s.readQueries(text, columns)
	if err != nil {
		return err
	}
	if len(queries) == 0 {
		s.console.Warn(s.queriesFile + " has no queries")
	}
	if !s.syntax {
		s.hintAtSyntax(queries, columns)
	}

	answer := s.answerWithHits
	if s.count {
		answer = s.answerWithCount
	}
	for _, q := range queries {
		s.query.Tree = q.tree
		if !s.syntax {
			s.query.Text = q.text
		}
		if err := answer(ctx, r, path, q, out); err != nil {
			return err
		}
	}
	return nil
}

func (s *searchCommand) answerWithHits(ctx context.Context, r index, path string, q namedQuery, out io.Writer) error {
	hits, err := r.Search(ctx, s.query)
	if err == nil && len(hits) == 0 {
		err = s.warnIfNoTokens(ctx, r, q)
	}
	if err != nil {
		return explainSearch(path, q, err)
	}
	texts := textReader{textFlags: &s.text, index: r, query: s.query}
	columns := s.text.storedColumns()
	rank := s.query.Offset
	for page := range slices.Chunk(hits, hitsAtOnce(path, columns)) {
		records, err := r.Records(ctx, docsOf(page), columns...)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		for i, record := range records {
			text, err := texts.read(ctx, record)
			if err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			rank++
			if err := s.print(out, q.id, rank, page[i], record.ID, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// hitsAtOnce weighs round trips against memory, since a stored text may be of any size.
func hitsAtOnce(path string, storedColumns []string) int {
	const ids, farTexts = 1000, 50
	switch {
	case len(storedColumns) == 0:
		return ids
	case object.IsURL(path):
		return farTexts
	}
	return 1
}

func docsOf(hits []search.Hit) []uint32 {
	docs := make([]uint32, len(hits))
	for i, hit := range hits {
		docs[i] = hit.Doc
	}
	return docs
}

func (s *searchCommand) answerWithCount(ctx context.Context, r index, path string, q namedQuery, out io.Writer) error {
	count, err := r.Count(ctx, s.query)
	if err == nil && count == 0 {
		err = s.warnIfNoTokens(ctx, r, q)
	}
	if err != nil {
		return explainSearch(path, q, err)
	}
	return s.printCount(out, q.id, count)
}

// explainSearch names the query, where it is the cause of a failed search.
func explainSearch(path string, q namedQuery, err error) error {
	isInvalid := errors.Is(err, search.ErrQuery)
	if q.id != "" && (isInvalid || errors.Is(err, blob.ErrNoPositions)) {
		err = fmt.Errorf("%s: %w", q.name(), err)
	}
	if isInvalid {
		return cli.Usagef("%s: %w", path, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func (s *searchCommand) warnIfNoTokens(ctx context.Context, r index, q namedQuery) error {
	if !seeksOnlyText(q.tree) {
		return nil
	}
	columnsWithTokens, err := r.Statistics(ctx, s.query)
	if err != nil || len(columnsWithTokens) > 0 {
		return err
	}
	s.console.Warn(fmt.Sprintf("%s has no tokens, so it finds nothing: no analyzer of the searched columns keeps any of %q", q.name(), q.text))
	return nil
}
