package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/live"
)

type mergeCommand struct {
	outputFlags
	sources  cli.BlobFlags
	dropFile string

	dropIDs, dropPositions, dropStored bool

	opener source.Opener
}

func newMerge() *cobra.Command {
	m := &mergeCommand{}
	cmd := &cobra.Command{
		Use:   "merge SOURCE... -o BLOB",
		Short: "Join blobs or segment folders into one blob, or convert one to the other format",
		Long: `Join blobs or segment folders into one blob, with their documents in the order
given. The result has the bytes of a single build of the same documents.
A source may be an s3://, http:// or https:// URL, which for a folder ends in a slash.`,
		Example: `  ftsblob merge monday.fts tuesday.fts -o week.fts
  ftsblob merge index -o all.fts
  ftsblob merge old.infino --columns title,body -o new.fts`,
		Args: cobra.MinimumNArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, paths []string, out io.Writer) error {
			check := func() error { return m.check(paths) }
			return m.run(cmd, check, func(ctx context.Context) error { return m.merge(ctx, paths, out) })
		}),
	}
	m.register(cmd)
	m.sources.Register(cmd)
	cmd.Flags().StringVar(&m.dropFile, "drop", "", "a `file` of documents to leave out, one number a line, counted across the sources")
	cmd.Flags().BoolVar(&m.dropIDs, "drop-ids", false, "leave out the ids, which the infino format cannot hold")
	cmd.Flags().BoolVar(&m.dropPositions, "drop-positions", false, "leave out the positions, which the infino format or another source lacks")
	cmd.Flags().BoolVar(&m.dropStored, "drop-stored", false, "leave out the stored text, and the columns that are only stored")
	return cmd
}

func (m *mergeCommand) check(paths []string) error {
	output, err := os.Stat(m.path)
	for _, path := range paths {
		if info, _ := os.Stat(path); err == nil && os.SameFile(info, output) || object.IsURL(path) && path == m.path {
			return fmt.Errorf("the output %s is also a source", object.Show(m.path))
		}
	}
	return nil
}

func (m *mergeCommand) merge(ctx context.Context, paths []string, out io.Writer) error {
	start := time.Now()
	m.opener.Memory, m.resources.Memory = source.Share(m.resources.Memory, paths...)
	defer m.opener.Close()
	var inputs []blob.MergeInput
	for _, path := range paths {
		opened, err := m.open(ctx, path)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		inputs = append(inputs, opened...)
	}
	var inputBytes, postings int64
	for _, in := range inputs {
		r := in.Reader
		if r.HasIDs() && m.format == blob.Infino && !m.dropIDs {
			return fmt.Errorf("%s has ids, which the infino format cannot hold; --drop-ids leaves them out", in.Name)
		}
		inputBytes += r.Size()
		postings += storedPostings(r)
	}
	for _, d := range m.droppables() {
		if err := d.check(inputs, m.format); err != nil {
			return err
		}
	}
	if err := m.readDrops(inputs); err != nil {
		return err
	}

	options := blob.MergeOptions{Resources: m.resources, Format: m.format, DropIDs: m.dropIDs, DropPositions: m.dropPositions, DropStored: m.dropStored}
	options.Progress = func(done int64) { m.console.Progress(string(fts.PhaseWrite), done, postings, spellPostings) }
	m.console.Progress(string(fts.PhaseMerge), 0, 0, nil)
	var merged blob.Summary
	err := m.write(ctx, out, func(w io.Writer) (err error) {
		merged, err = blob.Merge(ctx, w, inputs, options)
		return err
	})
	if err != nil {
		return err
	}
	s := &summary{Format: m.format, Documents: merged.Documents, Bytes: merged.Bytes, Seconds: time.Since(start).Seconds()}
	for _, c := range inputs[0].Reader.Schema().Columns {
		if !c.Unindexed || !m.dropStored {
			s.addColumn(c.Name, merged.Columns[len(s.Columns)])
		}
	}
	return m.report(out, s, s, inputBytes)
}

// droppable is something that a column keeps, and that a flag leaves out.
type droppable struct {
	name, advice string
	dropped      bool
	isIn         func(blob.ColumnInfo) bool
}

func (m *mergeCommand) droppables() []droppable {
	return []droppable{
		{"positions", "--drop-positions leaves them out", m.dropPositions, func(c blob.ColumnInfo) bool { return c.Positions }},
		{"stored text", "--drop-stored leaves it out", m.dropStored, func(c blob.ColumnInfo) bool { return c.Stored }},
	}
}

// check reports what the result cannot keep, in the words of the command.
func (d droppable) check(inputs []blob.MergeInput, format blob.Format) error {
	if d.dropped {
		return nil
	}
	with, without := map[string]string{}, map[string]string{} // a source, by column
	for _, in := range inputs {
		source := cmp.Or(in.Name, "an empty folder")
		for _, c := range in.Reader.Schema().Columns {
			if d.isIn(c) {
				with[c.Name] = source
			} else {
				without[c.Name] = source
			}
			switch {
			case d.isIn(c) && format == blob.Infino:
				return fmt.Errorf("%s has %s, which the infino format cannot hold; %s", source, d.name, d.advice)
			case with[c.Name] != "" && without[c.Name] != "":
				return fmt.Errorf("the column %q has %s in %s, and none in %s; %s", c.Name, d.name, with[c.Name], without[c.Name], d.advice)
			}
		}
	}
	return nil
}

func (m *mergeCommand) open(ctx context.Context, name string) ([]blob.MergeInput, error) {
	if !source.IsFolder(name) {
		r, err := m.sources.Open(ctx, &m.opener, name)
		return []blob.MergeInput{{Reader: r, Name: object.Show(name)}}, err
	}
	snapshot, err := m.opener.Folder(ctx, name)
	if err != nil {
		return nil, err
	}
	inputs := snapshot.MergeInputs()
	for _, in := range inputs {
		if err := m.check([]string{in.Name}); err != nil {
			return nil, cli.Usage(err)
		}
	}
	return inputs, nil
}

// storedPostings is zero for an infino blob, where they would have to be counted.
func storedPostings(r *blob.Reader) (postings int64) {
	for _, c := range r.Columns() {
		if r.Format() == blob.Compact {
			stats, _ := c.Stats()
			postings += stats.Postings
		}
	}
	return postings
}

// readDrops counts documents as search does, so not a folder's dead ones.
func (m *mergeCommand) readDrops(inputs []blob.MergeInput) error {
	if m.dropFile == "" {
		return nil
	}
	var numbers live.Numbering
	for _, in := range inputs {
		numbers.Add(in.Reader.Documents(), in.Drop)
	}
	return eachLine(m.dropFile, m.console.Warn, func(line string) error {
		number, err := strconv.ParseUint(strings.TrimSpace(line), 10, 64)
		if err != nil {
			return fmt.Errorf("%q is not a document number", line)
		}
		i, doc, found := numbers.Find(number)
		if !found {
			return fmt.Errorf("the sources have no document %s", line)
		}
		inputs[i].Drop = append(inputs[i].Drop, doc)
		return nil
	})
}
