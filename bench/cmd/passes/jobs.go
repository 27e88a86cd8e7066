package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
)

const column = "body"

// A job is a line of a file, parsed and ready to be timed. It gives the number of matches if
// its mode counts them, the bytes of text if it fetches, and else the number of hits.
type job func() (uint64, error)

type driver struct {
	reader   *blob.Reader
	searcher *search.Searcher
}

func (d driver) readJobs(ctx context.Context, mode, file string) ([]job, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	var jobs []job
	for line := range strings.Lines(string(text)) {
		job, err := d.newJob(ctx, mode, line)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

func (d driver) newJob(ctx context.Context, mode, line string) (job, error) {
	if mode == "FETCH" {
		return d.newFetch(line)
	}
	q := search.Query{Tree: parseQuery(line), K: 10}
	top := func() (uint64, error) {
		hits, err := d.searcher.Search(ctx, q)
		return uint64(len(hits)), err
	}
	switch mode {
	case "TOP_10":
		return top, nil
	case "TOP_100":
		q.K = 100
		return top, nil
	case "COUNT":
		return func() (uint64, error) { return d.searcher.Count(ctx, q) }, nil
	case "TOP_10_COUNT":
		return func() (uint64, error) {
			_, count, err := d.searcher.SearchAndCount(ctx, q)
			return count, err
		}, nil
	}
	return nil, fmt.Errorf("no mode %q", mode)
}

// newFetch reads the stored text of the documents whose numbers are on a line.
func (d driver) newFetch(line string) (job, error) {
	var docs []uint32
	for number := range strings.FieldsSeq(line) {
		doc, err := strconv.ParseUint(number, 10, 32)
		if err != nil {
			return nil, err
		}
		docs = append(docs, uint32(doc))
	}
	body, err := d.reader.Column(column)
	return func() (bytes uint64, _ error) {
		for _, doc := range docs {
			values, err := body.Stored(doc)
			if err != nil {
				return 0, err
			}
			for _, value := range values {
				bytes += uint64(len(value))
			}
		}
		return bytes, nil
	}, err
}

// clausePattern matches a term or a "phrase", perhaps after a + or a -.
var clausePattern = regexp.MustCompile(`([+-]?)("[^"]+"|\S+)`)

// parseQuery gives ready terms, as the rivals' drivers do, so that nobody's time includes analysis.
func parseQuery(line string) search.Node {
	var query search.Bool
	clauses := clausePattern.FindAllStringSubmatch(line, -1)
	for _, clause := range clauses {
		sign := clause[1]
		node := termOrPhrase(strings.Fields(strings.Trim(clause[2], `"`)))
		switch {
		case sign == "-":
			query.MustNot = append(query.MustNot, node)
		case len(clauses) == 1:
			return node
		case sign == "+":
			query.Must = append(query.Must, node)
		default:
			query.Should = append(query.Should, node)
		}
	}
	return query
}

func termOrPhrase(words []string) search.Node {
	if len(words) == 1 {
		return search.Term{Column: column, Text: words[0]}
	}
	phrase := search.TermPhrase{Column: column}
	for i, word := range words {
		phrase.Terms = append(phrase.Terms, search.PlacedTerm{Text: word, Position: uint32(i)})
	}
	return phrase
}
