package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

// marks stand around a match.
type marks struct{ before, after string }

var (
	plainMarks   = marks{"**", "**"}
	boldRedMarks = marks{"\x1b[1;31m", "\x1b[0m"}
)

func marksFor(isTerminal bool) marks {
	if isTerminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" {
		return boldRedMarks
	}
	return plainMarks
}

// print gives each value and each snippet an indented line.
func (t hitText) print(out io.Writer, m marks) error {
	printLine := func(column, text string) error {
		_, err := fmt.Fprintf(out, "    %s: %s\n", cli.Escape(column), text)
		return err
	}
	for _, field := range t.fields {
		for _, value := range field.content {
			if err := printLine(field.column, cli.Escape(value)); err != nil {
				return err
			}
		}
	}
	for _, found := range t.snippets {
		for _, s := range found.content {
			if err := printLine(found.column, s.marked(m)); err != nil {
				return err
			}
		}
	}
	return nil
}

var whiteSpace = regexp.MustCompile(`[ \t\r\n]+`)

// marked is the snippet as one line of prose.
func (s snippet) marked(m marks) string {
	piece := func(start, end int) string { return cli.Escape(whiteSpace.ReplaceAllString(s.Text[start:end], " ")) }
	var line strings.Builder
	if s.isCutBefore {
		line.WriteString("… ")
	}
	done := 0
	for _, match := range s.Matches {
		line.WriteString(piece(done, match.Start) + m.before + piece(match.Start, match.End) + m.after)
		done = match.End
	}
	line.WriteString(piece(done, len(s.Text)))
	if s.isCutAfter {
		line.WriteString(" …")
	}
	return line.String()
}

// fieldsJSON has a string for a cell of one value, and a list for one of several.
func (t hitText) fieldsJSON() byColumn[any] {
	if t.fields == nil {
		return nil
	}
	fields := byColumn[any]{}
	for _, field := range t.fields {
		var values []cli.Text
		for _, value := range field.content {
			values = append(values, cli.Text(value))
		}
		var content any = values
		if len(values) == 1 {
			content = values[0]
		}
		fields = append(fields, ofColumn[any]{field.column, content})
	}
	return fields
}

// MarshalJSON writes an object. That of a map would leave control characters in its keys.
func (columns byColumn[T]) MarshalJSON() ([]byte, error) {
	object := bytes.NewBufferString("{")
	for i, c := range columns {
		if i > 0 {
			object.WriteString(",")
		}
		if err := cli.JSON(object, cli.Text(c.column)); err != nil {
			return nil, err
		}
		object.WriteString(":")
		if err := cli.JSON(object, c.content); err != nil {
			return nil, err
		}
	}
	object.WriteString("}")
	return object.Bytes(), nil
}

// MarshalJSON implements json.Marshaler.
func (s snippet) MarshalJSON() ([]byte, error) {
	type span struct {
		Start int `json:"start"`
		End   int `json:"end"`
	}
	matches := []span{}
	for _, match := range s.Matches {
		matches = append(matches, span(match))
	}
	var object bytes.Buffer
	err := cli.JSON(&object, struct {
		Text    cli.Text `json:"text"`
		Matches []span   `json:"matches"`
		Value   int      `json:"value"`
		Offset  int      `json:"offset"`
	}{cli.Text(validOfSameSize(s.Text)), matches, s.Value, s.Offset})
	return object.Bytes(), err
}

// validOfSameSize puts a ? for each byte that is no UTF-8. Most readers of JSON turn any
// other stand-in into three bytes, which would shift the ranges after it.
func validOfSameSize(text string) []byte {
	valid := []byte(text)
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError)) {
			valid[at] = '?'
		}
	}
	return valid
}
