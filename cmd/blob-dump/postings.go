package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

type postingsCommand struct {
	column string
	blocks bool
}

func newPostings() *cobra.Command {
	p := &postingsCommand{}
	cmd := newCommand(task{show: p.show}, &cobra.Command{
		Use:   "postings BLOB TERM",
		Short: "List a term's postings, each as column, document and frequency",
		Long: `List a term's postings, each as column, document and frequency.
The term is not analyzed: spell it as "blob-dump terms" does.`,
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
	type record struct {
		Column cli.Text `json:"column"`
		Doc    uint32   `json:"doc"`
		Freq   uint32   `json:"tf"`
	}
	name := c.Info().Name
	cursor := c.Postings(term)
	escaped := cli.Escape(name)
	for cursor.Next() {
		r := record{cli.Text(name), cursor.Doc(), cursor.Freq()}
		if cursor.Err() != nil {
			break
		}
		if err := d.print(r, "%s\t%d\t%d", escaped, r.Doc, r.Freq); err != nil {
			return err
		}
	}
	return cursor.Err()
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
