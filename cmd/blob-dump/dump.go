package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// dump is one call of a command, with its blob open.
type dump struct {
	ctx  context.Context
	blob *blob.Reader
	args []string // after the blob
	out  io.Writer
	json bool

	opener source.Opener
}

// task is what a command does with the blob that its first argument names.
type task struct {
	show func(*dump) error
	// showFolder is nil for a command that takes no segment folder.
	showFolder func(*dump, *segment.Snapshot, *folderSummary) error
	// reportFailure, if set, is given any error before the command ends with it.
	reportFailure func(*dump, error) error
}

// newCommand makes cmd open the blob or folder that its first argument names, and do t.
func newCommand(t task, cmd *cobra.Command) *cobra.Command {
	var flags cli.BlobFlags
	flags.Register(cmd)
	json := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
		d := &dump{ctx: cmd.Context(), args: args[1:], out: out, json: *json}
		d.opener.Mapped = true
		defer d.opener.Close()
		var err error
		if source.IsFolder(args[0]) {
			err = t.onFolder(d, args[0], cmd.Name())
		} else {
			err = t.onBlob(d, args[0], &flags)
		}
		if err != nil && t.reportFailure != nil {
			return errors.Join(err, t.reportFailure(d, err))
		}
		return err
	})
	return cmd
}

func (t task) onBlob(d *dump, path string, flags *cli.BlobFlags) (err error) {
	if d.blob, err = flags.Open(d.ctx, &d.opener, path); err != nil {
		return err
	}
	if err := t.show(d); err != nil {
		return fmt.Errorf("%s: %w", object.Show(path), err)
	}
	return nil
}

func (t task) onFolder(d *dump, dir, command string) error {
	snapshot, err := d.opener.Folder(d.ctx, dir)
	if err != nil {
		return err
	}
	if t.showFolder == nil {
		return cli.Usagef("%s is a segment folder, and %s takes one blob: name a segment, or join them with ftsblob merge", object.Show(dir), command)
	}
	summary, err := summarizeFolder(snapshot)
	if err != nil {
		return err
	}
	return t.showFolder(d, snapshot, summary)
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
	if err == nil && c.Info().Unindexed {
		err = fmt.Errorf("the column %q is only stored, so it has no terms", name)
	}
	return []*blob.Column{c}, cli.Usage(err)
}
