package syntax

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/fts/search/internal/termset"
)

const (
	everything = "*:*"
	rangeForm  = "a range is written [low TO high], with { or } to leave an end out"
)

// seesAll reports whether *:* comes next, as a whole word.
func (p *parser) seesAll() bool {
	ahead := p.scanner
	return ahead.take(everything) && ahead.atWordEnd()
}

func (p *parser) leaf(column string) (search.Node, error) {
	if err := p.unexpected(); err != nil {
		return nil, err
	}
	switch {
	case p.seesAll():
		p.take(everything)
		return search.All{}, nil
	case p.sees(`"`):
		text, err := p.quoted()
		return search.Phrase{Column: column, Text: text}, err
	case p.sees("/"):
		return p.regexp(column)
	case p.sees("[") || p.sees("{"):
		return p.termRange(column)
	}
	w, err := p.word(p.atWordEnd)
	switch {
	case err != nil:
		return nil, err
	case w.wildcards == 0:
		return search.Text{Column: column, Text: w.text, And: p.And}, nil
	case w.pattern == "*" && column == "":
		return search.All{}, nil
	case w.isPrefix():
		return search.Prefix{Column: column, Text: strings.TrimSuffix(w.text, "*")}, nil
	}
	return search.Wildcard{Column: column, Pattern: w.pattern}, nil
}

// regexp reads a pattern between slashes. It spells each character as the node will print it.
func (p *parser) regexp(column string) (search.Node, error) {
	opening := p.at
	p.take("/")
	var pattern strings.Builder
	for !p.take("/") {
		isEscaped := p.take(`\`)
		if p.atEnd() {
			return nil, errorAt(opening, `this / starts a regular expression that never ends; write \/ to search for a slash`)
		}
		r := p.next()
		switch {
		case !unicode.IsPrint(r):
			fmt.Fprintf(&pattern, `\x{%x}`, r)
		case isEscaped && r != '/':
			pattern.WriteString(`\` + string(r))
		default:
			pattern.WriteRune(r)
		}
	}
	if !p.atWordEnd() {
		return nil, errorAt(opening, `this / starts a regular expression that ends inside a word; write \/ to search for a slash`)
	}
	return search.Regexp{Column: column, Pattern: pattern.String()}, checkRegexp(pattern.String(), opening)
}

func checkRegexp(pattern string, start int) error {
	if err := checkPatternLength(pattern, start); err != nil {
		return err
	}
	if _, err := termset.Regexp(pattern, nil); err != nil {
		return errorAt(start, "this regular expression cannot be used: %v", err)
	}
	return nil
}

func (p *parser) termRange(column string) (_ search.Node, err error) {
	r := search.Range{Column: column, ExcludeLow: p.next() == '{'}
	if r.Low, err = p.rangeEnd(); err != nil {
		return nil, err
	}
	to := p.at
	if !p.take("TO") || !p.seesAny(`"`+endsRangeEnd) {
		return nil, errorAt(to, rangeForm)
	}
	if r.High, err = p.rangeEnd(); err != nil {
		return nil, err
	}
	r.ExcludeHigh = p.take("}")
	if !r.ExcludeHigh && !p.take("]") {
		return nil, errorAt(p.at, rangeForm)
	}
	return r, nil
}

// rangeEnd reads an end and the white space around it. An open end is empty.
func (p *parser) rangeEnd() (text string, err error) {
	p.skipSpace()
	defer p.skipSpace()
	start := p.at
	if p.sees(`"`) {
		text, err = p.quoted()
		if err == nil && text == "" {
			err = errorAt(start, "this end of the range is empty; write * for an open one")
		}
		return text, err
	}
	w, err := p.word(p.atRangeEnd)
	switch {
	case err != nil || w.pattern == "*":
		return "", err
	case w.text == "":
		return "", errorAt(start, rangeForm)
	}
	return w.text, nil
}
