package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
)

// rebuildCommand is build, when its input is an export.
type rebuildCommand struct {
	*outputFlags
	cmd    *cobra.Command
	folder string
}

// rebuildExport takes the inputs of build, of which paths[index] is an export.
func rebuildExport(cmd *cobra.Command, output *outputFlags, paths []string, index int, out io.Writer) error {
	r := rebuildCommand{output, cmd, paths[index]}
	if len(paths) > 1 {
		return cli.Usagef("%s is an export, so it must be the only input; rebuild it, and then merge", r.folder)
	}
	return r.run(cmd, r.check, func(ctx context.Context) error { return r.rebuild(ctx, out) })
}

func (r rebuildCommand) check() error {
	if export.Owns(r.folder, r.path) {
		return fmt.Errorf("the output %s is part of the export", r.path)
	}
	if flag := flagAboutText(r.cmd); flag != "" {
		return fmt.Errorf("--%s does not apply to %s, which is an export and so already indexed", flag, r.folder)
	}
	return nil
}

// flagAboutText returns a flag of build that was given, and is neither about the output
// nor one of the exceptions. An input that is already indexed has no use for it.
func flagAboutText(cmd *cobra.Command, exceptions ...string) (name string) {
	honoured := &cobra.Command{}
	new(outputFlags).register(honoured)
	cmd.Flags().Visit(func(given *pflag.Flag) {
		if honoured.Flag(given.Name) == nil && cmd.Root().Flag(given.Name) == nil && !slices.Contains(exceptions, given.Name) {
			name = given.Name
		}
	})
	return name
}

func (r rebuildCommand) rebuild(ctx context.Context, out io.Writer) error {
	start := time.Now()
	e, err := export.Open(r.folder)
	if err != nil {
		return err
	}
	switch {
	case !r.cmd.Flags().Changed("format"):
		r.format = e.Format
	case r.format == blob.Infino && e.IDs > 0:
		return fmt.Errorf("%s has ids, which the infino format cannot hold; rebuild it as it is, and then merge with --drop-ids", r.folder)
	case r.format == blob.Infino && e.HasPositions():
		return fmt.Errorf("%s has positions, which the infino format cannot hold; rebuild it as it is, and then merge with --drop-positions", r.folder)
	case r.format == blob.Infino && e.HasStored():
		return fmt.Errorf("%s has stored text, which the infino format cannot hold; rebuild it as it is, and then merge with --drop-stored", r.folder)
	}
	postings := e.Postings()
	options := export.RebuildOptions{Resources: r.resources, Format: r.format, Progress: func(done int64) {
		r.console.Progress(string(fts.PhaseWrite), done, postings, spellPostings)
	}}
	var rebuilt export.Rebuilt
	write := func(w io.Writer) (err error) {
		rebuilt, err = e.Rebuild(ctx, w, options)
		return err
	}
	r.console.Progress(string(fts.PhaseSort), 0, 0, nil)
	if err := r.write(ctx, out, write); err != nil {
		return err
	}

	stats := fts.Stats{Documents: rebuilt.Documents, Bytes: rebuilt.Bytes, Runs: rebuilt.Runs}
	stats.Times.Write = time.Since(start)
	for i, c := range e.Columns {
		stats.Columns = append(stats.Columns, fts.ColumnStats{Name: c.Name, ColumnStats: rebuilt.Columns[i]})
	}
	s := newBuildSummary(r.format, stats, input.Stats{}, stats.Times.Write)
	return r.report(out, &s.summary, s, e.Bytes())
}
