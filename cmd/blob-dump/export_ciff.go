package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/ciff"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// ciffSummary is what --json prints of an export as CIFF.
type ciffSummary struct {
	Column      cli.Text           `json:"column"`
	Documents   uint32             `json:"documents"`
	Terms       int64              `json:"terms"`
	Postings    int64              `json:"postings"`
	Tokens      int64              `json:"tokens"`
	Compression export.Compression `json:"compression"`
	Bytes       int64              `json:"bytes"`
}

// checkCIFF also takes the compression from the output's name.
func (e *exportCommand) checkCIFF(cmd *cobra.Command, source string) error {
	for _, name := range []string{"shard-bytes", "keep-backup"} {
		if cmd.Flags().Changed(name) {
			return cli.Usagef("--%s does not apply to --format ciff, which writes one file", name)
		}
	}
	extension := strings.ToLower(filepath.Ext(e.output))
	endsInGz := extension == ".gz"
	if endsInGz && !cmd.Flags().Changed("compress") {
		e.options.Compression = export.Gzip
	}
	switch {
	case e.output == "" || e.output == "-":
		return cli.Usagef("--output must name a file")
	case segmentdir.Owns(e.output):
		return cli.Usagef("the output %s has a name that its segment folder keeps for itself", e.output)
	case isSameFile(source, e.output):
		return cli.Usagef("the output %s is the blob itself", e.output)
	case e.json && isStdout(e.output):
		return cli.Usagef("--json and the file cannot both go to standard output")
	case e.column == "" && cmd.Flags().Changed("column"):
		return cli.Usagef("--column is empty")
	case e.options.Compression != export.None && e.options.Compression != export.Gzip:
		return cli.Usagef("--compress is %q, and a CIFF file takes none or gzip", e.options.Compression)
	case slices.Contains([]string{".zst", ".zstd", ".xz", ".bz2", ".zip"}, extension):
		return cli.Usagef("the name %s promises a compression, and a CIFF file takes none or gzip", e.output)
	case endsInGz && e.options.Compression != export.Gzip:
		return cli.Usagef("--compress none contradicts the name %s", e.output)
	}
	return cli.Usage(object.CheckOutput(e.output))
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB) || object.IsURL(a) && a == b
}

func isStdout(path string) bool {
	info, err := os.Stat(path)
	stdout, stdoutErr := os.Stdout.Stat()
	return err == nil && stdoutErr == nil && os.SameFile(info, stdout)
}

func (e *exportCommand) exportCIFF(ctx context.Context, path string, out io.Writer) error {
	start := time.Now()
	if err := cli.ProbeOutput(ctx, e.output); err != nil {
		return err
	}
	source, err := export.OpenBlobFile(ctx, path, e.options.Columns)
	if err != nil {
		return err
	}
	defer source.Close()
	number, err := chooseColumn(source.Reader.Schema().Columns, e.column)
	if err != nil {
		return err
	}
	column := source.Reader.Columns()[number]
	stats, err := column.Stats()
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name, err)
	}
	s := ciffSummary{
		Column: cli.Text(column.Info().Name), Documents: source.Reader.Documents(),
		Terms: stats.Terms, Postings: stats.Postings, Tokens: stats.Tokens, Compression: e.options.Compression,
	}
	if s.Bytes, err = e.writeCIFF(ctx, source, number); err != nil {
		return err
	}
	if left := leftOutOfCIFF(column.Info()); left != "" {
		e.console.Say("CIFF has no place for the column's %s", left)
	}
	e.console.Say("%s: %s, %s, %s, %s in %.2f s", object.Show(e.output), cli.Count(s.Documents, "document"), cli.Count(s.Terms, "term"),
		cli.Count(s.Postings, "posting"), cli.Bytes(s.Bytes), time.Since(start).Seconds())
	if e.json {
		return cli.JSON(out, s)
	}
	return nil
}

func (e *exportCommand) writeCIFF(ctx context.Context, source *export.BlobFile, column int) (bytes int64, err error) {
	options := object.WriteOptions{Memory: object.UploadMemory(e.output, blob.DefaultMemory)}
	err = object.Write(ctx, e.output, options, func(file io.Writer) error {
		w, err := e.options.Compression.NewWriter(countingWriter{file, &bytes}, e.options.Level)
		if err != nil {
			return err
		}
		if err := ciff.Export(ctx, w, source, ciff.ExportOptions{Column: column, Progress: e.options.Progress}); err != nil {
			return err
		}
		return cmp.Or(w.Close(), ctx.Err())
	})
	return bytes, err
}

// chooseColumn returns the number of the named column, or without a name that of the only indexed one.
func chooseColumn(columns []blob.ColumnInfo, name string) (number int, err error) {
	var indexed []string
	for _, c := range columns {
		if !c.Unindexed {
			indexed = append(indexed, c.Name)
		}
	}
	switch {
	case len(indexed) == 0:
		return 0, cli.Usagef("the blob has no indexed column")
	case name == "" && len(indexed) > 1:
		return 0, cli.Usagef("a CIFF file holds one column, so choose one of %q with --column", indexed)
	case name == "":
		name = indexed[0]
	case !slices.Contains(indexed, name):
		return 0, cli.Usagef("--column names %q, but the indexed columns are %q", name, indexed)
	}
	return slices.IndexFunc(columns, func(c blob.ColumnInfo) bool { return c.Name == name }), nil
}

func leftOutOfCIFF(c blob.ColumnInfo) string {
	var parts []string
	if c.Positions {
		parts = append(parts, "positions")
	}
	if c.Stored {
		parts = append(parts, "stored text")
	}
	return strings.Join(parts, " and ")
}

type countingWriter struct {
	io.Writer
	bytes *int64
}

func (c countingWriter) Write(data []byte) (int, error) {
	n, err := c.Writer.Write(data)
	*c.bytes += int64(n)
	return n, err
}
