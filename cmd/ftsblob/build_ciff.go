package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/ciff"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// ciffCommand is build, when its input is a CIFF file.
type ciffCommand struct {
	*buildCommand
	// source is the input as it was given, and file is how messages spell it.
	source, file string
	column       blob.ColumnInfo
	// fileBytes is the size of the file as it was read.
	fileBytes atomic.Int64
}

// isCIFF goes by the name, unless that is a folder's.
func isCIFF(path string) bool {
	if !ciff.IsName(object.Show(path)) {
		return false
	}
	info, err := os.Stat(path)
	return err != nil || !info.IsDir()
}

// buildFromCIFF takes the inputs of build, of which paths[index] is a CIFF file.
func (b *buildCommand) buildFromCIFF(paths []string, index int, out io.Writer) error {
	c := &ciffCommand{buildCommand: b, source: paths[index], file: object.Show(paths[index])}
	if len(paths) > 1 {
		return cli.Usagef("%s is a CIFF file, so it must be the only input; build it alone, and then merge", c.file)
	}
	return b.run(b.cmd, c.check, func(ctx context.Context) error { return c.build(ctx, out) })
}

func (c *ciffCommand) check() error {
	if flag := flagAboutText(c.cmd, "columns", "analyzer"); flag != "" {
		return fmt.Errorf("--%s does not apply to %s, which is a CIFF file and so already indexed", flag, c.file)
	}
	file, fileErr := os.Stat(c.source)
	if output, err := os.Stat(c.path); err == nil && fileErr == nil && os.SameFile(file, output) {
		return fmt.Errorf("the output %s is the input", c.path)
	}
	name := input.BodyColumn
	if c.cmd.Flags().Changed("columns") {
		if len(c.input.Columns) != 1 {
			return errors.New("a CIFF file has one column, so --columns takes one name for it")
		}
		name = c.input.Columns[0]
	}
	c.column = fts.Column{Name: name, Analyzer: cmp.Or(c.analyzers.For(name), analysis.Whitespace())}.Info()
	schema := blob.Schema{Format: c.format, Columns: []blob.ColumnInfo{c.column}}
	return cmp.Or(schema.Check(), c.analyzers.CheckColumns([]string{name}))
}

func (c *ciffCommand) build(ctx context.Context, out io.Writer) error {
	start := time.Now()
	index, err := c.read(ctx)
	if err != nil {
		return err
	}
	defer index.Close()
	if c.format == blob.Infino && index.HasIDs() {
		return fmt.Errorf("%s has ids, which the infino format cannot hold; build it in the compact format, and then merge with --drop-ids", c.file)
	}
	stats := fts.Stats{Times: fts.PhaseTimes{Add: time.Since(start)}}

	options := ciff.BlobOptions{Format: c.format, Column: c.column, Progress: func(done int64) {
		c.console.Progress(string(fts.PhaseWrite), done, index.Postings, spellPostings)
	}}
	var written blob.Summary
	err = c.write(ctx, out, func(w io.Writer) (err error) {
		written, err = index.WriteBlob(w, options)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", c.file, err)
	}
	c.explain(index)

	stats.Documents = written.Documents
	stats.Bytes = written.Bytes
	stats.Runs = index.Runs()
	stats.Columns = []fts.ColumnStats{{Name: c.column.Name, ColumnStats: written.Columns[0]}}
	stats.Times.Write = time.Since(start) - stats.Times.Add
	s := newBuildSummary(c.format, stats, input.Stats{}, time.Since(start))
	s.DroppedTerms = index.EmptyTerms + index.LongTerms
	return c.report(out, &s.summary, s, c.fileBytes.Load())
}

func (c *ciffCommand) read(ctx context.Context) (*ciff.Index, error) {
	const window = 8 << 20 // if the file turns out to be zstd or xz
	config := stream.Config{BytesRead: &c.fileBytes, MaxZstdWindow: window, MaxXZWindow: window}
	if object.IsURL(c.source) {
		return c.readURL(ctx, config)
	}
	if err := object.CheckScheme(c.source); err != nil {
		return nil, cli.Usage(err)
	}
	info, err := os.Stat(c.source)
	if err != nil {
		return nil, err
	}
	content, err := stream.Open(ctx, c.source, config)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return c.readStream(ctx, content, info.Size())
}

func (c *ciffCommand) readURL(ctx context.Context, config stream.Config) (*ciff.Index, error) {
	info, err := object.Stat(ctx, c.source)
	if err != nil {
		return nil, err
	}
	body, err := object.File{Name: c.source, Info: info}.Open(ctx, 0, info.Size)
	if err != nil {
		return nil, err
	}
	defer body.Close()
	content := stream.New(ctx, body, config)
	defer content.Close()
	return c.readStream(ctx, content, info.Size)
}

func (c *ciffCommand) readStream(ctx context.Context, content *stream.Stream, size int64) (*ciff.Index, error) {
	showProgress := func() { c.console.Progress(string(fts.PhaseAdd), content.BytesRead(), size, cli.Bytes) }
	index, err := ciff.Read(ctx, watchedReader{content, showProgress}, c.resources)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.file, err)
	}
	return index, nil
}

// watchedReader calls beforeRead for each read.
type watchedReader struct {
	io.Reader
	beforeRead func()
}

func (r watchedReader) Read(into []byte) (int, error) {
	r.beforeRead()
	return r.Reader.Read(into)
}

// explain says what the build chose, and what it left out.
func (c *ciffCommand) explain(index *ciff.Index) {
	if c.analyzers.For(c.column.Name) == nil {
		c.console.Say("queries will be split at white space; --analyzer tells how the file's terms were made")
		if index.Description != "" {
			c.console.Say("the file says of itself: %.300s", index.Description)
		}
	}
	if index.HasOwnLengths() {
		c.console.Say("the file's lengths are not the sums of its frequencies, and scores go by the file's")
	}
	zeroLengths := "found %s with postings and a length of 0, and took the sum of the frequencies"
	if index.HasOwnLengths() {
		zeroLengths = "found %s with postings and a length of 0, and took 1"
	}
	for _, oddity := range []struct {
		count         int64
		thing, format string
	}{
		{index.EmptyTerms, "list", "left out %s with an empty term"},
		{index.LongTerms, "list", "left out %s with a term of 64 KiB or more"},
		{index.EmptyLists, "list", "left out %s without postings"},
		{index.ZeroFreqs, "posting", "left out %s with a tf of 0"},
		{index.WrongTotals, "list", "found %s with a df or cf that the postings contradict, and went by the postings"},
		{index.ZeroLengths, "document", zeroLengths},
	} {
		if oddity.count > 0 {
			c.console.Warn(fmt.Sprintf(oddity.format, cli.Count(oddity.count, oddity.thing)))
		}
	}
}
