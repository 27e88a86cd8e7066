package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/fts/segment"
)

type deleteCommand struct{ workFlags }

type deleteSummary struct {
	folderSummary
	Deleted  int64      `json:"deleted"`
	NotFound []cli.Text `json:"not_found"`
}

func newDelete() *cobra.Command {
	d := &deleteCommand{}
	cmd := &cobra.Command{
		Use:   "delete FOLDER ID...",
		Short: "Delete documents from a segment folder, by id",
		Long: `Delete documents from a segment folder, all in one commit. An id may be given as
it is, or as search prints it. One that no document has gives a warning. Put --
before an id that starts with a dash.`,
		Example: "  ftsblob delete index a17 a52",
		Args:    cobra.MinimumNArgs(2),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			noCheck := func() error { return nil }
			return d.changeFolder(cmd, args[0], noCheck, func(ctx context.Context) error { return d.delete(ctx, args[0], args[1:], out) })
		}),
	}
	d.register(cmd)
	return cmd
}

func (d *deleteCommand) delete(ctx context.Context, dir string, ids []string, out io.Writer) error {
	start := time.Now()
	w, err := segment.OpenWriter(ctx, dir, segment.Options{Resources: d.resources, MustExist: true})
	if err != nil {
		return err
	}
	defer w.Close()

	s := deleteSummary{NotFound: []cli.Text{}}
	for _, id := range ids {
		found, err := w.Delete(id)
		if plain := cli.Unescape(id); err == nil && !found && plain != id {
			found, err = w.Delete(plain)
		}
		if err != nil {
			return err
		}
		if !found {
			d.console.Warn(fmt.Sprintf("no document has the id %q", id))
			s.NotFound = append(s.NotFound, cli.Text(id))
		}
	}
	if err := w.Commit(w.Note()); err != nil {
		return err
	}
	if err := ingest.Settle(w); err != nil {
		return err
	}
	s.folderSummary = newFolderSummary(w.Stats(), time.Since(start))
	s.Deleted = w.Stats().Deleted
	return d.reportFolder(out, dir, "deleted "+cli.Count(s.Deleted, "document"), &s.folderSummary, s)
}
