package main

import (
	"errors"
	"fmt"
	"strings"
)

// namedQuery has an empty id if it came from the command line.
type namedQuery struct{ id, text string }

func (s *searchCommand) readQueries(text string) (queries []namedQuery, err error) {
	if s.queriesFile == "" {
		return []namedQuery{{text: text}}, nil
	}
	seen := map[string]bool{}
	err = eachLine(s.queriesFile, func(line string) error {
		id, text, ok := strings.Cut(line, "\t")
		id = strings.TrimSpace(id)
		if !ok || id == "" {
			return errors.New("a query is a line of id, tab, text")
		}
		if s.trec && seen[id] {
			return fmt.Errorf("the topic id %q is repeated, and a TREC run would mix the hits of both queries", id)
		}
		seen[id] = true
		queries = append(queries, namedQuery{id, text})
		return nil
	})
	return queries, err
}
