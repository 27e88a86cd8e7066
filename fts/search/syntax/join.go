package syntax

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ftsblob/ftsblob/fts/search"
)

// A mark is what stands before a clause.
type mark int

const (
	unmarked mark = iota
	required      // +
	excluded      // -
	negated       // NOT
)

type clause struct {
	mark mark
	node search.Node
}

func (c clause) excludes() bool { return c.mark == excluded || c.mark == negated }

// addTo puts the clause where its mark says, or else where the operator does.
func (c clause) addTo(b *search.Bool, isAnd bool) {
	switch {
	case c.excludes():
		b.MustNot = append(b.MustNot, wholeWord(c.node))
	case c.mark == required || isAnd:
		b.Must = append(b.Must, wholeWord(c.node))
	default:
		b.Should = append(b.Should, c.node)
	}
}

// wholeWord asks for all the tokens of a word. Otherwise -e-mail would exclude each
// document with "mail", and +東京 would be content with 京.
func wholeWord(node search.Node) search.Node {
	switch n := node.(type) {
	case search.Text:
		n.And = n.And || !strings.ContainsFunc(n.Text, unicode.IsSpace)
		return n
	case search.Boost:
		n.Node = wholeWord(n.Node)
		return n
	}
	return node
}

// A chain is clauses with AND between them.
type chain []clause

func (c chain) join() search.Node { return sequence(c).join(true) }

// A sequence is clauses with the default operator between them.
type sequence []clause

func (s sequence) add(c chain, isAnd bool) sequence {
	switch {
	case len(c) == 1:
		return append(s, c[0])
	case c[0].mark == negated && len(s) > 0 && !isAnd:
		// "a NOT b AND c" is "a AND NOT b AND c", and no choice between a and the rest.
		return sequence{{node: slices.Insert(c, 0, clause{node: s.join(isAnd)}).join()}}
	}
	return append(s, clause{node: c.join()})
}

func (s sequence) join(isAnd bool) search.Node {
	if len(s) == 1 && s[0].mark == unmarked {
		return s[0].node
	}
	var b search.Bool
	for _, c := range s {
		c.addTo(&b, isAnd)
	}
	return b
}

// joinAlternatives joins sequences with OR between them. As in Lucene, a sign holds for
// them all, so that "cat OR dog -food" finds no cat food. NOT holds only for its own.
func joinAlternatives(alternatives []sequence, isAnd bool) search.Node {
	if len(alternatives) == 1 {
		return alternatives[0].join(isAnd)
	}
	var b search.Bool
	for _, s := range alternatives {
		var own sequence
		for _, c := range s {
			if c.mark == excluded || c.mark == required && !isAnd {
				c.addTo(&b, isAnd)
			} else {
				own = append(own, c)
			}
		}
		if len(own) > 0 {
			b.Should = append(b.Should, own.join(isAnd))
		}
	}
	return b
}
