package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/inspect"
)

func showSummary(d *dump) error {
	s, err := inspect.Summarize(d.blob)
	if err != nil {
		return err
	}
	if d.json {
		return cli.JSON(d.out, s)
	}
	ids := ""
	if s.HasIDs {
		ids = " with ids"
	}
	fmt.Fprintf(d.out, "%s blob, %s%s, %s, %.2f bits per posting%s\n",
		s.Format, cli.Count(s.Documents, "document"), ids, cli.Count(s.Bytes, "byte"), s.BitsPerPosting, spellPositionSize(s.PositionSize))
	if p := s.Pruning; p != (inspect.Pruning{}) {
		fmt.Fprintf(d.out, "pruned with --max-tokens %d --max-distinct-tokens %d --max-doc-share %v\n", p.MaxTokens, p.MaxDistinctTokens, p.MaxDocShare)
	}
	fmt.Fprintf(d.out, "\n%-14s %15s %7s\n", "section", "bytes", "share")
	for _, section := range s.Sections {
		fmt.Fprintf(d.out, "%-14s %15s %6.1f%%\n", section.Name, humanize.Comma(section.Bytes), 100*float64(section.Bytes)/float64(s.Bytes))
	}
	for _, c := range s.Columns {
		printColumn(d.out, &c)
	}
	return nil
}

func spellPositions(kept bool) string {
	if kept {
		return ", with positions"
	}
	return ""
}

func spellPositionSize(s inspect.PositionSize) string {
	if s.BitsPerPosition == 0 {
		return ""
	}
	return fmt.Sprintf(", %.2f bits per position", s.BitsPerPosition)
}

func printStorage(out io.Writer, s inspect.Storage) {
	if t := s.Text; t != nil {
		fmt.Fprintf(out, "  stores %s in %s: %s of text in %s\n", cli.Count(t.Values, "value"), cli.Count(t.Cells, "document"),
			cli.Count(t.TextBytes, "byte"), cli.Count(t.Bytes, "byte"))
	}
}

func printUnindexed(out io.Writer, name cli.Text, s inspect.Storage) {
	fmt.Fprintf(out, "column %s (only stored)\n", cli.Escape(string(name)))
	printStorage(out, s)
}

func printColumn(out io.Writer, c *inspect.Column) {
	fmt.Fprintln(out)
	if c.Unindexed {
		printUnindexed(out, c.Name, c.Storage)
		return
	}
	fmt.Fprintf(out, "column %s (analyzer %s, version %d%s)\n", cli.Escape(string(c.Name)), cli.Escape(string(c.Analyzer)),
		c.AnalyzerVersion, spellPositions(c.Positions))
	fmt.Fprintf(out, "  %s, %s, %s in %s, average length %.2f%s\n", cli.Count(c.Terms, "term"), cli.Count(c.Postings, "posting"),
		cli.Count(c.Tokens, "token"), cli.Count(c.NonEmpty, "document"), c.AverageLength, spellPositionSize(c.PositionSize))
	if c.GivenLengths {
		fmt.Fprintln(out, "  its lengths were given, and need not be the sums of its frequencies")
	}
	printStorage(out, c.Storage)
	if c.Terms == 0 {
		return
	}
	fmt.Fprintf(out, "  %-21s %13s %15s\n", "df", "terms", "postings")
	for _, b := range c.Histogram {
		df := fmt.Sprint(b.Min)
		if b.Max > b.Min {
			df += fmt.Sprint("-", b.Max)
		}
		fmt.Fprintf(out, "  %-21s %13s %15s\n", df, humanize.Comma(b.Terms), humanize.Comma(b.Postings))
	}
	var commonest []string
	for _, t := range c.Commonest {
		commonest = append(commonest, fmt.Sprintf("%s (%d)", cli.Escape(string(t.Text)), t.DocFreq))
	}
	fmt.Fprintf(out, "  commonest: %s\n", strings.Join(commonest, ", "))
}
