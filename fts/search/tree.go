package search

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

// part is what a node is planned as. Without a Clause, it is left out of the query.
type part struct {
	*engine.Clause
	// optional marks text that some column leaves out of its index, as a word is marked.
	optional bool
}

// tree takes a node that was checked.
func (p *plan) tree(n Node) (part, error) {
	switch n := valueOf(n).(type) {
	case Bool:
		return p.boolean(n)
	case Boost:
		inner, err := p.tree(n.Node)
		if inner.Clause != nil {
			inner.Boost *= n.Factor
		}
		return inner, err
	case All:
		return part{Clause: p.clause(engine.KindAll, 1)}, nil
	case Text:
		return p.text(n, false)
	case Phrase:
		return p.phrase(n.Column, n.Slop, n.Text, nil)
	case TermPhrase:
		return p.phrase(n.Column, n.Slop, "", slotsOf(n.Terms, true))
	case Term:
		return p.inColumns(n.Column, false, func(c *column) (*engine.Clause, error) {
			return p.termClause(&p.term(termKey{c, n.Text, exactTerm}).Term, 1), nil
		})
	case Prefix:
		return p.inColumns(n.Column, true, func(c *column) (*engine.Clause, error) { return p.prefix(c, n.Text), nil })
	case Fuzzy:
		return p.inColumns(n.Column, true, func(c *column) (*engine.Clause, error) { return p.fuzzy(c, n) })
	case Wildcard:
		return p.patternInColumns(n.Column, Wildcard{Pattern: n.Pattern}, engine.KindTerm)
	case Regexp:
		return p.patternInColumns(n.Column, Regexp{Pattern: n.Pattern}, engine.KindTerm)
	case Range:
		return p.patternInColumns(n.Column, Range{"", n.Low, n.High, n.ExcludeLow, n.ExcludeHigh}, engine.KindConstant)
	default:
		return part{}, fmt.Errorf("%w: a node of type %T", ErrQuery, n)
	}
}

func (p *plan) boolean(n Bool) (part, error) {
	must, mustErr := p.parts(n.Must, n.Filter)
	should, shouldErr := p.parts(n.Should, nil)
	mustNot, mustNotErr := p.parts(nil, n.MustNot)
	if err := cmp.Or(mustErr, shouldErr, mustNotErr); err != nil || len(must)+len(should)+len(mustNot) == 0 {
		return part{}, err
	}
	isCertain := func(inner part) bool { return !inner.optional }
	hasCertainMust := slices.ContainsFunc(must, isCertain)
	for i, inner := range must {
		if inner.optional && hasCertainMust {
			must[i].Clause = p.excused(inner.Clause)
		}
	}

	c := p.clause(engine.KindBool, 1)
	c.Must, c.Should, c.MustNot = p.clausesOf(must), p.clausesOf(should), p.clausesOf(mustNot)
	c.MinShould = n.MinShould
	if n.MinShould <= len(n.Should) {
		c.MinShould = min(n.MinShould, len(should)) // what is left out cannot be asked for
	}
	switch {
	case len(must) > 0:
	case len(should) > 0:
		c.MinShould = max(c.MinShould, 1)
	default:
		c.Must = append(c.Must, p.clause(engine.KindAll, 0))
	}
	return part{c, len(mustNot) == 0 && !hasCertainMust && !slices.ContainsFunc(should, isCertain)}, nil
}

// parts returns those that are not left out.
func (p *plan) parts(scored, unscored []Node) ([]part, error) {
	parts := p.partSlab.Make(len(scored) + len(unscored))
	for i := range cap(parts) {
		var n Node
		if i < len(scored) {
			n = scored[i]
		} else {
			n = Boost{Node: unscored[i-len(scored)]}
		}
		inner, err := p.tree(n)
		if err != nil {
			return nil, err
		}
		if inner.Clause != nil {
			parts = append(parts, inner)
		}
	}
	return parts, nil
}

func (p *plan) clausesOf(parts []part) []*engine.Clause {
	clauses := p.pointerSlab.Make(len(parts))
	for _, inner := range parts {
		clauses = append(clauses, inner.Clause)
	}
	return clauses
}

// excused matches every document, and scores where c matches.
func (p *plan) excused(c *engine.Clause) *engine.Clause {
	outer := p.clause(engine.KindBool, 1)
	outer.Must = []*engine.Clause{p.clause(engine.KindAll, 0)}
	outer.Should = []*engine.Clause{c}
	return outer
}

// columnsOf takes the Column of a leaf.
func (p *plan) columnsOf(name string) []Column {
	if name == "" {
		return p.wanted
	}
	return append(p.columnSlab.Make(1), Column{Name: name})
}

// inColumns adds up what a leaf is in each of its columns. That is nil where it is nothing.
func (p *plan) inColumns(name string, needsAnalyzer bool, leaf func(*column) (*engine.Clause, error)) (part, error) {
	columns := p.columnsOf(name)
	clauses := p.pointerSlab.Make(len(columns))
	for _, wanted := range columns {
		c, err := p.searcher.column(wanted.Name, needsAnalyzer)
		if err != nil {
			return part{}, err
		}
		clause, err := leaf(c)
		if err != nil {
			return part{}, err
		}
		if clause != nil {
			clause.Boost *= cmp.Or(wanted.Boost, 1)
			clauses = append(clauses, clause)
		}
	}
	return part{Clause: p.anyOf(clauses)}, nil
}

// phrase takes a text, or else ready slots.
func (p *plan) phrase(name string, slop int, text string, ready []slot) (part, error) {
	var lacking *column // the first that needs positions
	hasPositions, isOptional := false, false
	result, err := p.inColumns(name, ready == nil, func(c *column) (*engine.Clause, error) {
		slots := ready
		if ready == nil {
			slots = c.analyzer.phraseSlots(text)
			isOptional = isOptional || len(slots) == 0 && c.analyzer.ignores(text)
		}
		hasPositions = hasPositions || c.hasPositions
		switch {
		case len(slots) == 0:
			return nil, nil
		case slots[len(slots)-1].offset == 0 && (c.hasPositions || name != "" || isOneWord(c, text)):
			return p.onePlace(c, slots), nil
		case !c.hasPositions:
			lacking = cmp.Or(lacking, c)
			return nil, nil
		}
		return p.placed(c, slots, slop)
	})
	if err == nil && lacking != nil && !hasPositions {
		err = fmt.Errorf("a phrase needs the positions of the column %q, but %w: build it again with --positions, or with fts.Column.Positions",
			lacking.name, blob.ErrNoPositions)
	}
	result.optional = isOptional
	return result, err
}

// isOneWord tells a text that is one token from one that has lost its stop words.
func isOneWord(c *column, text string) bool {
	return !strings.ContainsFunc(text, ucd.IsSpace) || c.analyzer.isKeyword()
}

// onePlace is a phrase that needs no positions.
func (p *plan) onePlace(c *column, slots []slot) *engine.Clause {
	all := p.pointerSlab.Make(len(slots))
	for _, s := range slots {
		synonyms := p.pointerSlab.Make(len(s.terms))
		for _, text := range s.terms {
			synonyms = append(synonyms, p.termClause(&p.term(termKey{c, text, exactTerm}).Term, 1))
		}
		all = append(all, p.anyOf(synonyms))
	}
	return p.allOf(all)
}

func (p *plan) placed(c *column, slots []slot, slop int) (*engine.Clause, error) {
	clause := p.clause(engine.KindPhrase, 1)
	clause.Slop = slop
	clause.Slots = p.slotSlab.Make(len(slots))[:len(slots)]
	terms := p.slotTermSlab.Make(len(slots))
	for i, s := range slots {
		if i > 0 && int64(s.offset-slots[i-1].offset)+int64(slop) > token.ValueGap {
			return nil, fmt.Errorf("%w: with its slop, a phrase leaves room for %d words or more between two of its terms, "+
				"and so could run from one value of a cell into the next", ErrQuery, token.ValueGap)
		}
		first := len(terms)
		for _, text := range s.terms {
			terms = append(terms, &p.term(termKey{c, text, exactTerm}).Term)
		}
		if len(terms) > MaxClauses {
			return nil, fmt.Errorf("%w: a phrase has more than %d terms", ErrQuery, MaxClauses)
		}
		clause.Slots[i] = engine.Slot{Offset: s.offset, Terms: terms[first:]}
	}
	return clause, nil
}

func (p *plan) prefix(c *column, text string) *engine.Clause {
	tokens := []string{""}
	if text != "" {
		tokens = c.analyzer.prefixTokens(text)
	}
	areForms := c.analyzer.areForms(tokens, text)
	clauses := p.pointerSlab.Make(len(tokens))
	for i, text := range tokens {
		key := termKey{c, text, exactTerm}
		if areForms || i == len(tokens)-1 {
			key.kind = prefixTerm
		}
		clauses = append(clauses, p.termClause(&p.term(key).Term, 1))
	}
	if areForms {
		return p.anyOf(clauses)
	}
	return p.allOf(clauses)
}

func (p *plan) fuzzy(c *column, n Fuzzy) (*engine.Clause, error) {
	share := 1 / float64(n.Edits+1)
	exact := p.term(termKey{c, c.analyzer.fuzzyWord(n.Text), exactTerm})
	levels := append(p.pointerSlab.Make(n.Edits+1), p.termClause(&exact.Term, share))
	for edits := 1; edits <= n.Edits; edits++ {
		level, err := p.pattern(c, Fuzzy{Text: n.Text, Edits: edits})
		if err != nil {
			return nil, err
		}
		level.Boost = share
		levels = append(levels, level)
	}
	return p.anyOf(levels), nil
}

// patternInColumns takes a node without its column.
func (p *plan) patternInColumns(name string, n Node, kind engine.Kind) (part, error) {
	return p.inColumns(name, true, func(c *column) (*engine.Clause, error) {
		clause, err := p.pattern(c, n)
		if err != nil {
			return nil, err
		}
		clause.Kind = kind
		return clause, nil
	})
}

func (p *plan) pattern(c *column, n Node) (_ *engine.Clause, err error) {
	// An automaton may take milliseconds to make.
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	t := p.term(termKey{c, n.String(), patternTerm})
	if t.Set == nil {
		t.Set, err = c.analyzer.termSet(n)
	}
	return p.termClause(&t.Term, 1), err
}
