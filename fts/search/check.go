package search

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/fts/search/internal/termset"
)

// treeChecker holds a tree to its limits. It stops at the first, so a tree that holds
// itself is only too deep.
type treeChecker struct{ leaves, patterns int }

// check takes the product of the boosts around n.
func (t *treeChecker) check(n Node, depth int, boost float64) error {
	if depth > MaxDepth {
		return fmt.Errorf("it is more than %d nodes deep", MaxDepth)
	}
	switch n := valueOf(n).(type) {
	case nil:
		return errors.New("a node is nil")
	case Boost:
		if n.Factor != 0 && !within(n.Factor, minBoost, maxBoost) {
			return fmt.Errorf("a boost is %v, and must be 0 or from %v to %v", n.Factor, minBoost, maxBoost)
		}
		return t.check(n.Node, depth+1, boost*n.Factor)
	case Bool:
		return t.checkBool(n, depth, boost)
	default:
		if boost != 0 && !within(boost, minBoost, maxBoost) {
			return fmt.Errorf("the boosts around a clause make %v, and must make from %v to %v", boost, minBoost, maxBoost)
		}
		return cmp.Or(t.countLeaf(), t.checkLeaf(n))
	}
}

func (t *treeChecker) checkBool(n Bool, depth int, boost float64) error {
	if n.MinShould < 0 {
		return fmt.Errorf("MinShould is %d, and must not be negative", n.MinShould)
	}
	leaves := t.leaves
	for _, nodes := range [...][]Node{n.Must, n.Should, n.MustNot, n.Filter} {
		for _, inner := range nodes {
			if err := t.check(inner, depth+1, boost); err != nil {
				return err
			}
		}
	}
	if isEmpty := t.leaves == leaves; isEmpty {
		return t.countLeaf()
	}
	return nil
}

func (t *treeChecker) countLeaf() error {
	t.leaves++
	if t.leaves > MaxClauses {
		return fmt.Errorf("it has more than %d clauses", MaxClauses)
	}
	return nil
}

func (t *treeChecker) checkLeaf(n Node) error {
	switch n := n.(type) {
	case Phrase:
		return checkSlop(n.Slop)
	case TermPhrase:
		if len(n.Terms) > MaxClauses {
			return fmt.Errorf("a phrase has more than %d terms", MaxClauses)
		}
		return checkSlop(n.Slop)
	case Prefix, Range:
		return t.countPattern("")
	case Wildcard:
		return t.countPattern(n.Pattern)
	case Fuzzy:
		if n.Edits < 0 || n.Edits > MaxEdits {
			return fmt.Errorf("a fuzzy word allows %d edits, and must allow from 0 to %d", n.Edits, MaxEdits)
		}
		return t.countPattern(n.Text)
	case Regexp:
		if err := t.countPattern(n.Pattern); err != nil {
			return err
		}
		if _, err := termset.Regexp(n.Pattern, nil); err != nil {
			return fmt.Errorf("%v: %w", n, err)
		}
	}
	return nil
}

func checkSlop(slop int) error {
	if slop < 0 || slop > MaxSlop {
		return fmt.Errorf("a phrase has a slop of %d, and must have from 0 to %d", slop, MaxSlop)
	}
	return nil
}

func (t *treeChecker) countPattern(text string) error {
	t.patterns++
	switch {
	case t.patterns > MaxPatterns:
		return fmt.Errorf("it has more than %d prefixes, wildcards, regular expressions, fuzzy words and ranges", MaxPatterns)
	case len(text) > MaxPatternBytes:
		return fmt.Errorf("a pattern has %d bytes, and the limit is %d", len(text), MaxPatternBytes)
	}
	return nil
}
