// Package syntax reads queries in Lucene's classic syntax, such as
//
//	+title:harbour "night train"~2 -(ferry OR boat*)
//
// [Parse] gives a tree for search.Query.Tree. A tree that it gave with the default
// options prints as a query that gives the same tree.
//
// Inside, a scanner reads words, phrases and numbers. A parser makes leaves of those,
// and joins them by the operators. docs/syntax.md has the rules.
package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/fts/search"
)

// Options change how a query is read.
type Options struct {
	// And makes AND the default operator, in place of OR.
	And bool
	// Columns, if set, are all that the query may name. Another is then an [Error],
	// which has a place, and not an error of the search.
	Columns []string
}

// Error is a fault in a query. It is a search.ErrQuery.
type Error struct {
	// Offset is the fault's place in the query, in bytes from 0.
	Offset int
	// Reason says what is wrong there.
	Reason string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%v at offset %d: %s", search.ErrQuery, e.Offset, e.Reason)
}

// Unwrap returns search.ErrQuery.
func (e *Error) Unwrap() error { return search.ErrQuery }

// Parse returns the tree of a query, or an [*Error]. A blank query matches nothing.
func Parse(query string, o Options) (search.Node, error) {
	for at, r := range query {
		if r == utf8.RuneError && !strings.HasPrefix(query[at:], string(utf8.RuneError)) {
			return nil, errorAt(at, "this byte is not UTF-8")
		}
	}
	p := parser{scanner: scanner{query: query}, Options: o}
	p.skipSpace()
	if p.atEnd() {
		return search.Bool{}, nil
	}
	tree, err := p.group("")
	switch {
	case err != nil:
		return nil, err
	case !p.atEnd():
		return nil, errorAt(p.at, "this ) closes nothing")
	}
	if err := checkDepth(tree, 0); err != nil {
		return nil, err
	}
	return tree, nil
}

func errorAt(offset int, format string, args ...any) error {
	return &Error{Offset: offset, Reason: fmt.Sprintf(format, args...)}
}
