package main

import (
	"context"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
)

type compactCommand struct{ workFlags }

type compactSummary struct {
	folderSummary
	Purged  int64 `json:"purged"`
	Filters int   `json:"filters"`
}

func newCompact() *cobra.Command {
	c := &compactCommand{}
	cmd := &cobra.Command{
		Use:   "compact FOLDER",
		Short: "Purge a segment folder of deleted documents, and make lost filters again",
		Long: `Rewrite each segment that has deleted or replaced documents, without them, all in
one commit. A .bloom file that is lost or damaged is made again. The folder can be
searched meanwhile.`,
		Example: "  ftsblob compact index",
		Args:    cobra.ExactArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			noCheck := func() error { return nil }
			return c.changeFolder(cmd, args[0], noCheck, func(ctx context.Context) error { return c.compact(ctx, args[0], out) })
		}),
	}
	c.register(cmd)
	return cmd
}

func (c *compactCommand) compact(ctx context.Context, dir string, out io.Writer) error {
	start := time.Now()
	w, err := segment.OpenWriter(ctx, dir, segment.Options{Resources: c.resources, MustExist: true})
	if err != nil {
		return err
	}
	defer w.Close()

	c.console.Progress(string(fts.PhaseMerge), 0, 0, nil)
	done, err := w.Compact()
	if err != nil {
		return err
	}
	if err := w.Commit(w.Note()); err != nil {
		return err
	}
	s := compactSummary{newFolderSummary(w.Stats(), time.Since(start)), done.Purged, done.Filters}
	did := "purged " + cli.Count(s.Purged, "dead document")
	if s.Filters > 0 {
		did += " and made " + cli.Count(s.Filters, "filter") + " again"
	}
	return c.reportFolder(out, dir, did, &s.folderSummary, s)
}
