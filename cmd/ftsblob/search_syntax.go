package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/fts/search/syntax"
)

// parseSyntax makes a fault in the query a wrong call, which points at its place.
func (s *searchCommand) parseSyntax(text string, columns []string) (search.Node, error) {
	tree, err := syntax.Parse(text, syntax.Options{And: s.query.And, Columns: columns})
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, cli.PointAt(cli.Usagef("invalid query: %s", fault.Reason), text, fault.Offset)
	}
	return tree, err
}

// signsOfSyntax match what is rare in ordinary text. That leaves out brackets, a ? or a *
// at the end of a word, and a dash inside a word or before a number.
var signsOfSyntax = regexp.MustCompile(strings.Join([]string{
	`(^|[\s(:+-])"[^"\s][^"]*"`,            // a phrase
	`(^|[\s(])[+-][\pL"(]`,                 // a sign
	`[^\s]\s+(AND|OR|NOT|&&|\|\|)\s+[^\s]`, // an operator
	`^\s*NOT\s+[^\s]`,
	`[\pL")]\^\.?\d`,              // a boost
	`\pL~\d?($|[\s)])`,            // a fuzzy word
	`[\[{]\S+\s+TO\s+\S+[\]}]`,    // a range
	`(^|[\s:])/\S*[.*+?|\[]\S*/$`, // a regular expression
	`\*:\*`,
}, "|"))

// innerWildcard matches a wildcard that makes no prefix.
var innerWildcard = regexp.MustCompile(`\pL[*?]+\pL|(^|\s)\*\pL+($|\s)`)

func (s *searchCommand) looksLikeSyntax(text string, columns []string) bool {
	namesColumn := func(word string) bool {
		name, value, _ := strings.Cut(strings.TrimLeft(word, "("), ":")
		return value != "" && slices.Contains(columns, name)
	}
	isAddress := strings.Contains(text, "://") // whose ? is no wildcard
	return signsOfSyntax.MatchString(text) ||
		!s.literal && !isAddress && innerWildcard.MatchString(text) ||
		slices.ContainsFunc(strings.Fields(text), namesColumn)
}

// hintAtSyntax speaks of the first query that looks like syntax, and of no other.
func (s *searchCommand) hintAtSyntax(queries []namedQuery, columns []string) {
	for _, q := range queries {
		if s.looksLikeSyntax(q.text, columns) {
			s.console.Hint(q.name() + " is searched as plain words; give --syntax for phrases, operators, columns and wildcards")
			return
		}
	}
}

// seeksOnlyText reports whether a tree finds nothing unless its text gives tokens. So does no tree.
func seeksOnlyText(node search.Node) bool {
	switch n := node.(type) {
	case nil, search.Text, search.Phrase:
		return true
	case search.Boost:
		return seeksOnlyText(n.Node)
	case search.Bool:
		seeksMore := func(clause search.Node) bool { return !seeksOnlyText(clause) }
		return !slices.ContainsFunc(slices.Concat(n.Must, n.Should, n.MustNot), seeksMore)
	}
	return false
}

// explainDashedQuery is for a query such as -kernel, which is read as -k with a bad number.
// One that starts with no flag's letter is explained as for every command.
func explainDashedQuery(cmd *cobra.Command, err error) error {
	explained := cmd.Parent().FlagErrorFunc()(cmd, err)
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if ok && invalid.GetFlag().Shorthand != "" && cmd.Flags().NArg() > 0 && strings.ContainsFunc(invalid.GetValue(), unicode.IsLetter) {
		return fmt.Errorf("%w; a query that starts with a dash goes last, after --", explained)
	}
	return explained
}
