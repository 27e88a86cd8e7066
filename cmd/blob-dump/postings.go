package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/posting"
)

type postingsCommand struct {
	column string
	blocks bool
}

func newPostings() *cobra.Command {
	p := &postingsCommand{}
	cmd := newCommand(task{show: p.show}, &cobra.Command{
		Use:   "postings BLOB TERM",
		Short: "List a term's postings, each as column, document, frequency and positions",
		Long: `List a term's postings, each as column, document and frequency, and with its
positions, counted from 0, if the column keeps them. The term is not analyzed:
spell it as "blob-dump terms" does.`,
		Example: "  blob-dump postings articles.fts harbour --column body --blocks",
		Args:    cobra.ExactArgs(2),
	})
	cmd.Flags().StringVar(&p.column, "column", "", "only the column of this `name`")
	cmd.Flags().BoolVar(&p.blocks, "blocks", false, "list the blocks in which they are stored instead")
	return cmd
}

func (p *postingsCommand) show(d *dump) error {
	columns, err := d.columns(p.column)
	if err != nil {
		return err
	}
	show := showPostings
	anywhere := false
	if p.blocks {
		show = showBlocks
	}
	for _, c := range columns {
		term, found, err := c.Lookup([]byte(d.args[0]))
		if !found && err == nil {
			term, found, err = c.Lookup([]byte(cli.Unescape(d.args[0])))
		}
		if found {
			anywhere = true
			err = show(d, c, term)
		}
		if err != nil {
			return err
		}
	}
	if !anywhere {
		return fmt.Errorf("no term %q; \"blob-dump terms\" lists those there are", d.args[0])
	}
	return nil
}

func showPostings(d *dump, c *blob.Column, term blob.Term) error {
	name := cli.Escape(c.Info().Name)
	form := textPosting
	if d.json {
		quoted, _ := cli.Text(c.Info().Name).MarshalJSON() // which never fails
		name = string(quoted)
		form = jsonPosting
	}
	cursor := c.Postings(term)
	printer := postingPrinter{out: d.out, form: form, column: name, hasPositions: c.Info().Positions}
	for cursor.Next() {
		if err := printer.print(cursor); err != nil {
			return err
		}
	}
	return cursor.Err()
}

// postingForm spells a posting in pieces, since its positions may be too many to hold.
type postingForm struct{ head, beforePositions, afterPositions, end string }

var (
	textPosting = postingForm{"%s\t%d\t%d", "\t", "", "\n"}
	jsonPosting = postingForm{`{"column":%s,"doc":%d,"tf":%d`, `,"positions":[`, "]", "}\n"}
)

type postingPrinter struct {
	out          io.Writer
	form         postingForm
	column       string // as the form spells it
	hasPositions bool

	line      []byte
	positions posting.Block
}

func (p *postingPrinter) print(cursor *blob.Cursor) error {
	p.line = fmt.Appendf(p.line, p.form.head, p.column, cursor.Doc(), cursor.Freq())
	if p.hasPositions {
		if err := p.addPositions(cursor); err != nil {
			return err
		}
	}
	if err := cursor.Err(); err != nil {
		return err
	}
	p.line = append(p.line, p.form.end...)
	return p.flush()
}

func (p *postingPrinter) addPositions(cursor *blob.Cursor) error {
	const longLineBytes = 64 << 10
	separator := p.form.beforePositions
	for {
		count := cursor.ReadPositions(p.positions[:])
		for _, position := range p.positions[:count] {
			p.line = append(p.line, separator...)
			p.line = strconv.AppendUint(p.line, uint64(position), 10)
			separator = ","
		}
		if count < len(p.positions) {
			p.line = append(p.line, p.form.afterPositions...)
			return nil
		}
		if len(p.line) < longLineBytes {
			continue
		}
		if err := p.flush(); err != nil {
			return err
		}
	}
}

func (p *postingPrinter) flush() error {
	_, err := p.out.Write(p.line)
	p.line = p.line[:0]
	return err
}

func showBlocks(d *dump, c *blob.Column, term blob.Term) error {
	type impact struct {
		Freq   uint32 `json:"tf"`
		Length uint32 `json:"length"`
	}
	type record struct {
		Column     cli.Text `json:"column"`
		Postings   int      `json:"postings"`
		LastDoc    uint32   `json:"last_doc"`
		Offset     int64    `json:"offset"`
		Bytes      int64    `json:"bytes"`
		Coding     string   `json:"coding"`
		Impacts    []impact `json:"impacts,omitempty"`
		ScoreBound float64  `json:"score_bound,omitempty"`
	}
	name := c.Info().Name
	for b, err := range c.Blocks(term) {
		if err != nil {
			return err
		}
		r := record{cli.Text(name), b.Postings, b.LastDoc, b.Offset, b.Bytes, b.Coding, nil, b.ScoreBound}
		bound := ""
		for _, i := range b.Impacts {
			r.Impacts = append(r.Impacts, impact(i))
			bound += fmt.Sprintf(" %d/%d", i.Freq, i.Length)
		}
		switch {
		case bound != "":
			bound = "\ttf/length" + bound
		case b.ScoreBound > 0:
			bound = fmt.Sprintf("\tscore <= %.3f", b.ScoreBound)
		}
		err := d.print(r, "%s\t%s to document %d\t%s at %d\t%s%s", cli.Escape(name),
			cli.Count(b.Postings, "posting"), b.LastDoc, cli.Count(b.Bytes, "byte"), b.Offset, b.Coding, bound)
		if err != nil {
			return err
		}
	}
	return nil
}
