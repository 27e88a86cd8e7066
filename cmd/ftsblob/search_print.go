package main

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts/search"
)

func (s *searchCommand) print(out io.Writer, query string, rank int, hit search.Hit, id string, text hitText) (err error) {
	switch {
	case s.json:
		return cli.JSON(out, struct {
			Query    cli.Text            `json:"query,omitempty"`
			Doc      uint32              `json:"doc"`
			Score    float64             `json:"score"`
			ID       cli.Text            `json:"id,omitempty"`
			Fields   byColumn[any]       `json:"fields,omitzero"`
			Snippets byColumn[[]snippet] `json:"snippets,omitzero"`
		}{cli.Text(query), hit.Doc, hit.Score, cli.Text(id), text.fieldsJSON(), text.snippets})
	case s.trec:
		name := cmp.Or(id, fmt.Sprint(hit.Doc))
		score := strconv.FormatFloat(hit.Score, 'f', -1, 64) // trec_eval ranks by this, and not by rank
		_, err = fmt.Fprintf(out, "%s Q0 %s %d %s ftsblob\n", trecField(cmp.Or(query, "1")), trecField(name), rank, score)
		return err
	}
	fields := []string{fmt.Sprint(hit.Doc), fmt.Sprintf("%.4f", hit.Score)}
	if query != "" {
		fields = append([]string{cli.Escape(query)}, fields...)
	}
	if id != "" {
		fields = append(fields, cli.Escape(id))
	}
	if _, err = fmt.Fprintln(out, strings.Join(fields, "\t")); err != nil {
		return err
	}
	return text.print(out, s.text.marks)
}

func (s *searchCommand) printCount(out io.Writer, query string, count uint64) (err error) {
	switch {
	case s.json:
		return cli.JSON(out, struct {
			Query cli.Text `json:"query,omitempty"`
			Count uint64   `json:"count"`
		}{cli.Text(query), count})
	case query != "":
		_, err = fmt.Fprintf(out, "%s\t%d\n", cli.Escape(query), count)
	default:
		_, err = fmt.Fprintln(out, count)
	}
	return err
}

// trecField escapes white space too, which ends a field of a TREC run.
func trecField(text string) string {
	var field strings.Builder
	for _, r := range cli.Escape(text) {
		switch {
		case r == ' ':
			field.WriteString(`\x20`)
		case unicode.IsSpace(r):
			fmt.Fprintf(&field, `\u%04x`, r)
		default:
			field.WriteRune(r)
		}
	}
	return field.String()
}
