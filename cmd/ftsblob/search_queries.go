package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/ftsblob/ftsblob/fts/search"
)

// namedQuery has an empty id if it came from the command line, and a tree with --syntax.
type namedQuery struct {
	id, text string
	tree     search.Node
}

// name is how a message speaks of the query.
func (q namedQuery) name() string {
	if q.id == "" {
		return "the query"
	}
	return fmt.Sprintf("the query %q", q.id)
}

// readQueries reads and parses them all, so that a fault in one is found before any is run.
func (s *searchCommand) readQueries(text string, columns []string) (queries []namedQuery, err error) {
	add := func(id, text string) (err error) {
		q := namedQuery{id: id, text: text}
		if s.syntax {
			q.tree, err = s.parseSyntax(text, columns)
		}
		queries = append(queries, q)
		return err
	}
	if s.queriesFile == "" {
		err = add("", text)
		return queries, err
	}
	seen := map[string]bool{}
	err = eachLine(s.queriesFile, s.console.Warn, func(line string) error {
		id, text, ok := strings.Cut(line, "\t")
		id = strings.TrimSpace(id)
		if !ok || id == "" {
			return errors.New("a query is a line of id, tab, text")
		}
		if s.trec && seen[id] {
			return fmt.Errorf("the topic id %q is repeated, and a TREC run would mix the hits of both queries", id)
		}
		seen[id] = true
		return add(id, text)
	})
	return queries, err
}
