package termset

import (
	"errors"
	"fmt"
	"regexp/syntax"
	"unicode/utf8"
)

// MaxInstructions is the size of the largest regular expression, with its repeats written out.
const MaxInstructions = 2000

// Regexp returns the terms that a regular expression matches as a whole. Unless fold is
// nil, the terms are taken to be folded by it, and case is ignored.
func Regexp(pattern string, fold func(string) string) (*Set, error) {
	flags := syntax.Perl | syntax.DotNL
	// To ignore case, the parser would write i as I, which in Turkish is another letter.
	if fold != nil && fold("I") == fold("i") {
		flags |= syntax.FoldCase
	}
	tree, err := syntax.Parse(pattern, flags)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, fmt.Errorf("%s in %q", fault.Code, fault.Expr)
	}
	if err == nil {
		err = adapt(tree, fold)
	}
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	if len(program.Inst) > MaxInstructions {
		return nil, fmt.Errorf("it has %d steps with its repeats written out, and the limit is %d", len(program.Inst), MaxInstructions)
	}
	prefix, _ := program.Prefix()
	set := Prefix(prefix)
	set.automaton = newLazyDFA(program)
	return set, nil
}

// adapt folds the characters of a tree, and refuses what means nothing inside a term.
func adapt(tree *syntax.Regexp, fold func(string) string) error {
	switch op := tree.Op; {
	case op == syntax.OpWordBoundary, op == syntax.OpNoWordBoundary, op == syntax.OpBeginLine, op == syntax.OpEndLine:
		return errors.New("a term has no edges of words or lines")
	case fold == nil:
	case op == syntax.OpLiteral:
		tree.Rune = []rune(fold(string(tree.Rune)))
		tree.Flags &^= syntax.FoldCase
	case op == syntax.OpCharClass:
		foldClass(tree, fold)
		return nil
	}
	for _, sub := range tree.Sub {
		if err := adapt(sub, fold); err != nil {
			return err
		}
	}
	return nil
}

// foldClass lets a class also match what its letters outside ASCII fold to. A large one
// is most likely negated, and must not gain what it was to leave out.
func foldClass(class *syntax.Regexp, fold func(string) string) {
	const mostListed = 256
	var listed []rune
	for i := 0; i < len(class.Rune); i += 2 {
		for r := max(class.Rune[i], utf8.RuneSelf); r <= class.Rune[i+1]; r++ {
			if len(listed) == mostListed {
				return
			}
			listed = append(listed, r)
		}
	}
	choices := []*syntax.Regexp{{Op: syntax.OpCharClass, Rune: append([]rune(nil), class.Rune...)}}
	seen := map[string]bool{}
	for _, r := range listed {
		if folded := fold(string(r)); folded != string(r) && !seen[folded] {
			seen[folded] = true
			choices = append(choices, &syntax.Regexp{Op: syntax.OpLiteral, Rune: []rune(folded)})
		}
	}
	if len(choices) > 1 {
		*class = syntax.Regexp{Op: syntax.OpAlternate, Sub: choices}
	}
}
