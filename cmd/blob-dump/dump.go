package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

// dump is one call of a command, with its blob open.
type dump struct {
	ctx  context.Context
	blob *blob.Reader
	args []string // after the blob
	out  io.Writer
	json bool
}

// newCommand makes cmd open the blob that its first argument names, and show it.
func newCommand(show func(*dump) error, cmd *cobra.Command) *cobra.Command {
	var flags cli.BlobFlags
	flags.Register(cmd)
	json := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) (err error) {
		d := &dump{ctx: cmd.Context(), args: args[1:], out: out, json: *json}
		if info, statErr := os.Stat(args[0]); statErr == nil && info.IsDir() {
			if err := d.showFolder(cmd, args[0]); err != nil {
				return d.reportDamage(cmd, err)
			}
			return nil
		}
		if d.blob, err = flags.Open(args[0]); err != nil {
			return d.reportDamage(cmd, err)
		}
		defer d.blob.Close()
		if err := show(d); err != nil {
			return d.reportDamage(cmd, fmt.Errorf("%s: %w", args[0], err))
		}
		return nil
	})
	return cmd
}

// print prints one line: record with --json, and otherwise text.
func (d *dump) print(record any, format string, args ...any) error {
	if d.json {
		return cli.JSON(d.out, record)
	}
	_, err := fmt.Fprintf(d.out, format+"\n", args...)
	return err
}

// columns returns the column of the given name, or all for none.
func (d *dump) columns(name string) ([]*blob.Column, error) {
	if name == "" {
		return d.blob.Columns(), nil
	}
	c, err := d.blob.Column(name)
	return []*blob.Column{c}, cli.Usage(err)
}
