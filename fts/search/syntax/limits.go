package syntax

import (
	"slices"

	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/defaults"
)

// A search holds a tree to the same limits, but cannot point at a place.

// The limits of search.Boost.
const (
	minBoost = defaults.MinBoost
	maxBoost = defaults.MaxBoost
)

// descend enters brackets or a NOT. It bounds the parser's stack.
func (p *parser) descend(at int) error {
	p.nesting++
	if p.nesting > search.MaxDepth {
		return tooDeep(at)
	}
	return nil
}

func (p *parser) ascend() { p.nesting-- }

func checkDepth(node search.Node, start int) error {
	if depth(node) > search.MaxDepth {
		return tooDeep(start)
	}
	return nil
}

func tooDeep(at int) error {
	return errorAt(at, "the query is nested more than %d deep", search.MaxDepth)
}

func depth(node search.Node) int {
	below := 0
	switch n := node.(type) {
	case search.Boost:
		below = depth(n.Node)
	case search.Bool:
		for _, child := range slices.Concat(n.Must, n.Should, n.MustNot) {
			below = max(below, depth(child))
		}
	}
	return 1 + below
}

// checkBoosts takes the product of the boosts around a node, in the brackets at start.
func checkBoosts(node search.Node, product float64, start int) error {
	switch n := node.(type) {
	case search.Boost:
		return checkBoosts(n.Node, product*n.Factor, start)
	case search.Bool:
		for _, child := range slices.Concat(n.Must, n.Should, n.MustNot) {
			if err := checkBoosts(child, product, start); err != nil {
				return err
			}
		}
	default:
		if !isBoost(product) {
			return errorAt(start, "the boosts around a clause in here make %v, and must make from %v to %v", product, minBoost, maxBoost)
		}
	}
	return nil
}

func isBoost(factor float64) bool { return factor == 0 || factor >= minBoost && factor <= maxBoost }

// checkLeaf counts the leaf at start, which may have a boost.
func (p *parser) checkLeaf(leaf search.Node, start int) error {
	var pattern string
	switch n := leaf.(type) {
	case search.Boost:
		return p.checkLeaf(n.Node, start)
	case search.Wildcard:
		pattern = n.Pattern
		p.patterns++
	case search.Fuzzy:
		pattern = n.Text
		p.patterns++
	case search.Prefix, search.Regexp, search.Range:
		p.patterns++
	}
	p.leaves++
	switch {
	case p.leaves > search.MaxClauses:
		return errorAt(start, "the query has more than %d clauses", search.MaxClauses)
	case p.patterns > search.MaxPatterns:
		return errorAt(start, "the query has more than %d wildcards, regular expressions, fuzzy words and ranges", search.MaxPatterns)
	}
	return checkPatternLength(pattern, start)
}

func checkPatternLength(pattern string, start int) error {
	if len(pattern) > search.MaxPatternBytes {
		return errorAt(start, "this pattern is longer than %d bytes", search.MaxPatternBytes)
	}
	return nil
}
