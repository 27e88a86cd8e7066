package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/fts/search"
)

// A parser has a method for each rule of this grammar. Each is given the column that
// brackets around it name, and leaves the scanner after any white space.
//
//	group    = sequence {OR sequence}
//	sequence = chain {chain}
//	chain    = clause {AND clause}
//	clause   = {NOT} ["+" | "-"] operand
//	operand  = [column ":"] ("(" group ")" | leaf) ["~" number] ["^" number]
type parser struct {
	scanner
	Options
	nesting, leaves, patterns int
}

func (p *parser) group(column string) (search.Node, error) {
	var alternatives []sequence
	for more := true; more; more = p.takeOperator(or) {
		s, err := p.sequence(column)
		if err != nil {
			return nil, err
		}
		alternatives = append(alternatives, s)
	}
	return joinAlternatives(alternatives, p.And), nil
}

func (p *parser) sequence(column string) (sequence, error) {
	var s sequence
	for len(s) == 0 || !p.atEnd() && !p.sees(")") && !p.seesOperator(or) {
		c, err := p.chain(column)
		if err != nil {
			return nil, err
		}
		s = s.add(c, p.And)
	}
	return s, nil
}

func (p *parser) chain(column string) (chain, error) {
	var clauses chain
	for more := true; more; more = p.takeOperator(and) {
		c, err := p.clause(column)
		if err != nil {
			return nil, err
		}
		clauses = append(clauses, c)
	}
	return clauses, nil
}

func (p *parser) clause(column string) (c clause, err error) {
	start := p.at
	switch {
	case p.takeOperator(not):
		return p.negation(column, start)
	case p.take("+"):
		c.mark = required
	case p.take("-"):
		c.mark = excluded
	}
	if sign := p.query[start:p.at]; sign != "" && p.seesAny("") {
		return c, errorAt(start, `a %s goes right before its word; write \%s to search for one`, sign, sign)
	}
	c.node, err = p.operand(column)
	return c, err
}

// negation reads the clause after the NOT at start.
func (p *parser) negation(column string, start int) (clause, error) {
	if err := p.descend(start); err != nil {
		return clause{}, err
	}
	defer p.ascend()
	c, err := p.clause(column)
	if err == nil && c.excludes() {
		c.node = chain{c}.join()
	}
	return clause{negated, c.node}, err
}

func (p *parser) operand(column string) (node search.Node, err error) {
	if column, err = p.column(column); err != nil {
		return nil, err
	}
	start := p.at
	isGroup := p.sees("(")
	if isGroup {
		node, err = p.brackets(column)
	} else {
		node, err = p.leaf(column)
	}
	if err != nil {
		return nil, err
	}
	if node, err = p.suffixes(node, isGroup); err != nil {
		return nil, err
	}
	p.skipSpace()
	if isGroup {
		return node, cmp.Or(checkDepth(node, start), checkBoosts(node, 1, start))
	}
	return node, p.checkLeaf(node, start)
}

// column reads a name and its colon, if they come next, and else returns the outer column.
func (p *parser) column(outer string) (string, error) {
	if p.seesAll() || p.seesAny("/+-!") {
		return outer, nil
	}
	ahead := p.scanner
	name, err := ahead.word(ahead.atWordEnd)
	if err != nil || name.text == "" || !ahead.take(":") {
		return outer, err
	}
	switch {
	case name.pattern == "*":
		name.text = ""
	case name.wildcards > 0:
		return "", errorAt(p.at, "a column's name cannot have a wildcard")
	case p.Columns != nil && !slices.Contains(p.Columns, name.text):
		return "", errorAt(p.at, `no column %q among those that can be searched, %q; write \: to search for a colon`, name.text, p.Columns)
	}
	p.scanner = ahead
	p.skipSpace()
	return name.text, nil
}

func (p *parser) brackets(column string) (search.Node, error) {
	opening := p.at
	if err := p.descend(opening); err != nil {
		return nil, err
	}
	defer p.ascend()
	p.take("(")
	p.skipSpace()
	node, err := p.group(column)
	if err == nil && !p.take(")") {
		err = errorAt(opening, "this ( is never closed")
	}
	return node, err
}

// unexpected returns an error if no leaf can start here.
func (p *parser) unexpected() error {
	if p.atEnd() {
		return errorAt(p.at, "the query ends where a word should follow")
	}
	for _, op := range []operator{and, or, not} {
		if p.seesOperator(op) {
			return errorAt(p.at, "a word should stand here, and not the operator %s", op.word)
		}
	}
	if char := p.rest()[:1]; strings.ContainsAny(char, "+-)]}:^~") {
		return errorAt(p.at, `a word should stand here, and not %s; write \%s to search for one`, char, char)
	}
	return nil
}
