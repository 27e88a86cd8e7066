package main

import (
	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/inspect"
)

type termsCommand struct {
	column, prefix string
	top            uint32
}

func newTerms() *cobra.Command {
	t := &termsCommand{}
	cmd := newCommand(task{show: t.show}, &cobra.Command{
		Use:     "terms BLOB",
		Short:   "List terms, each as column, term and document frequency",
		Example: "  blob-dump terms articles.fts --column body --prefix harb --top 5",
		Args:    cobra.ExactArgs(1),
	})
	cmd.Flags().StringVar(&t.column, "column", "", "only the column of this `name`")
	cmd.Flags().StringVar(&t.prefix, "prefix", "", "only terms that start with this `text`")
	cmd.Flags().Uint32Var(&t.top, "top", 0, "only the `n` commonest terms of each column")
	return cmd
}

func (t *termsCommand) show(d *dump) error {
	columns, err := d.columns(t.column)
	for i := 0; i < len(columns) && err == nil; i++ {
		err = t.showColumn(d, columns[i])
	}
	return err
}

func (t *termsCommand) showColumn(d *dump, c *blob.Column) error {
	name := c.Info().Name
	show := func(term blob.Term) error {
		return d.print(inspect.Term{Column: cli.Text(name), Text: cli.Text(term.Text), DocFreq: term.DocFreq},
			"%s\t%s\t%d", cli.Escape(name), cli.Escape(term.Text), term.DocFreq)
	}
	const mostTop = 1 << 30 // fits an int on every system
	top := inspect.Top{N: int(min(t.top, mostTop))}
	for term, err := range c.Terms([]byte(t.prefix)) {
		if err != nil {
			return err
		}
		if t.top > 0 {
			top.Add(term)
		} else if err := show(term); err != nil {
			return err
		}
	}
	for _, term := range top.Terms() {
		if err := show(term); err != nil {
			return err
		}
	}
	return nil
}
