package syntax

import (
	"strconv"

	"github.com/ftsblob/ftsblob/fts/search"
)

// suffixes reads a ~ and a ^, which may come in either order.
func (p *parser) suffixes(node search.Node, isGroup bool) (_ search.Node, err error) {
	var boost *search.Boost
	mayLoosen := !isGroup
	for err == nil {
		switch {
		case p.sees("~") && mayLoosen:
			mayLoosen = false
			node, err = p.loosen(node)
		case p.sees("~"):
			err = misplacedTilde(p.at)
		case p.sees("^") && boost == nil:
			boost, err = p.boost()
		case boost != nil:
			boost.Node = node
			return *boost, nil
		default:
			return node, nil
		}
	}
	return nil, err
}

// loosen makes a word fuzzy, or gives a phrase its slop.
func (p *parser) loosen(node search.Node) (search.Node, error) {
	tilde := p.at
	p.take("~")
	digits, isNumber := p.number()
	n, err := strconv.Atoi(digits)
	isWhole := isNumber && err == nil
	switch node := node.(type) {
	case search.Text:
		if digits == "" {
			n = search.MaxEdits
		} else if !isWhole || n > search.MaxEdits {
			return nil, errorAt(tilde, "after a word, ~ takes a number of edits from 0 to %d", search.MaxEdits)
		}
		return search.Fuzzy{Column: node.Column, Text: node.Text, Edits: n}, nil
	case search.Phrase:
		if !isWhole || n > search.MaxSlop {
			return nil, errorAt(tilde, "after a phrase, ~ takes a slop from 0 to %d", search.MaxSlop)
		}
		node.Slop = n
		return node, nil
	}
	return nil, misplacedTilde(tilde)
}

func misplacedTilde(at int) error {
	return errorAt(at, "a ~ can only follow a phrase, or a word without wildcards")
}

// boost returns a Boost that still lacks its node.
func (p *parser) boost() (*search.Boost, error) {
	caret := p.at
	p.take("^")
	digits, isNumber := p.number()
	factor, err := strconv.ParseFloat(digits, 64)
	if !isNumber || err != nil {
		return nil, errorAt(caret, `^ takes a number such as 2 or 0.5; write \^ to search for one`)
	}
	if !isBoost(factor) {
		return nil, errorAt(caret, "a boost is 0, or from %v to %v", minBoost, maxBoost)
	}
	return &search.Boost{Factor: factor}, nil
}
