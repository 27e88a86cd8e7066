package search

import (
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/fts/search/internal/engine"
	"github.com/ftsblob/ftsblob/fts/search/internal/passage"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

// This file turns a plan into what a Highlighter marks.

// marking is a way to mark a column's text.
type marking struct {
	column *column
	// skipsLetters leaves out the query's pairedLetters.
	skipsLetters bool
}

// passageQueries sorts the leaves that are not excluded by their columns.
func (p *plan) passageQueries() map[marking]*passage.Query {
	queries := map[marking]*passage.Query{}
	queryOf := func(m marking) *passage.Query {
		if queries[m] == nil {
			queries[m] = &passage.Query{}
		}
		return queries[m]
	}
	letters := p.pairedLetters()
	for leaf, boost := range p.root.Sought() {
		c := p.columnOfLeaf(leaf)
		addLeaf(queryOf(marking{column: c}), leaf, boost)
		isLetter := isOneTerm(leaf) && letters[c][leaf.Term.Text]
		if len(letters[c]) > 0 && !isLetter {
			addLeaf(queryOf(marking{column: c, skipsLetters: true}), leaf, boost)
		}
	}
	return queries
}

// pairedLetters returns the letters that the query also seeks in pairs, as it does in a
// script without spaces. To mark each of them would speckle the whole text. A character
// of Han is no such letter, since it has a meaning of its own.
func (p *plan) pairedLetters() map[*column]map[string]bool {
	letters := map[*column]map[string]bool{}
	for leaf := range p.root.Sought() {
		c := p.columnOfLeaf(leaf)
		if !isOneTerm(leaf) || c.analyzer == nil || !c.analyzer.isBuiltin {
			continue
		}
		// Only a pair gives itself and more.
		tokens := c.analyzer.tokens(leaf.Term.Text)
		if len(tokens) == 1 || !slices.Contains(tokens, leaf.Term.Text) {
			continue
		}
		if letters[c] == nil {
			letters[c] = map[string]bool{}
		}
		for _, token := range tokens {
			if token != leaf.Term.Text && !strings.ContainsFunc(token, ucd.Han.Has) {
				letters[c][token] = true
			}
		}
	}
	return letters
}

func isOneTerm(leaf *engine.Clause) bool {
	return leaf.Kind != engine.KindPhrase && leaf.Term.Set == nil
}

func (p *plan) columnOfLeaf(leaf *engine.Clause) *column {
	t := leaf.Term
	if leaf.Kind == engine.KindPhrase {
		t = leaf.Slots[0].Terms[0]
	}
	return p.searcher.columns[t.Column.Column]
}

func addLeaf(q *passage.Query, leaf *engine.Clause, boost float64) {
	// Even the commonest word makes a passage better.
	weight := boost * (1 + leaf.Rarity())
	switch {
	case leaf.Kind == engine.KindPhrase:
		q.AddPhrase(passageSlots(leaf.Slots), leaf.Slop, weight)
	case leaf.Term.Set != nil:
		q.AddPattern(leaf.Term.Set.Has, weight)
	default:
		q.AddTerm(leaf.Term.Text, weight)
	}
}

func passageSlots(slots []engine.Slot) []passage.Slot {
	spelled := make([]passage.Slot, len(slots))
	for i, slot := range slots {
		spelled[i].Offset = slot.Offset
		for _, t := range slot.Terms {
			spelled[i].Terms = append(spelled[i].Terms, t.Text)
		}
	}
	return spelled
}
