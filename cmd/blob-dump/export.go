package main

import (
	"context"
	"io"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/ciff"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// The values of --format.
const (
	formatJSONL = "jsonl"
	formatCIFF  = "ciff"
)

type exportCommand struct {
	output, format, column string
	shardBytes             cli.Size
	options                export.Options
	json                   bool
	source                 cli.BlobFlags
	console                cli.Console
}

func newExport() *cobra.Command {
	e := &exportCommand{shardBytes: export.DefaultShardBytes}
	cmd := &cobra.Command{
		Use:   "export BLOB -o OUTPUT",
		Short: "Write all postings, lengths, ids and stored text as JSON Lines, or one column as CIFF",
		Long: `Write all postings, lengths, ids and stored text as shards of JSON Lines, with a
manifest. An earlier export in the folder is replaced as a whole or not at all.
"ftsblob build FOLDER" rebuilds the blob, byte for byte if this release wrote it.

With --format ciff, write one column as a file in the Common Index File Format,
for other search engines. It has no positions and no stored text.`,
		Example: `  blob-dump export articles.fts -o articles
  blob-dump export articles.fts -o articles --compress zstd --shard-bytes 16MiB --keep-backup
  blob-dump export articles.fts --format ciff --column body -o articles.ciff.gz`,
		Args: cobra.ExactArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			if err := e.check(cmd, args[0]); err != nil {
				return err
			}
			e.console.Open(cmd)
			defer e.console.Close()
			return cli.Interruptible(cmd.Context(), func(ctx context.Context) error { return e.export(ctx, args[0], out) })
		}),
	}
	flags := cmd.Flags()
	flags.StringVarP(&e.output, "output", "o", "", "the `folder` to write, or with ciff the file or s3:// URL")
	flags.StringVar(&e.format, "format", formatJSONL, "the export's `format`: jsonl or ciff")
	flags.StringVar(&e.column, "column", "", "with ciff, the `column` to write, if there are several")
	flags.StringVar((*string)(&e.options.Compression), "compress", string(export.None), "the `compression`: none, gzip or zstd; with ciff, none or gzip, which a name in .gz implies")
	flags.IntVar(&e.options.Level, "level", 0, "the compression `level`: 1 to 9 for gzip (default 6), 1 to 22 for zstd (default 3)")
	flags.Var(&e.shardBytes, "shard-bytes", "the size of a shard, after compression")
	flags.BoolVar(&e.options.KeepBackup, "keep-backup", false, "keep the earlier export, as FOLDER"+export.BackupSuffix)
	flags.BoolVar(&e.json, "json", false, "print the manifest, or with ciff a summary")
	e.source.Register(cmd)
	e.console.RegisterQuiet(cmd)
	cli.Complete(cmd, "format", formatJSONL, formatCIFF)
	cli.Complete(cmd, "compress", string(export.None), string(export.Gzip), string(export.Zstd))
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	return cmd
}

func (e *exportCommand) check(cmd *cobra.Command, source string) error {
	e.options.ShardBytes = int64(e.shardBytes)
	switch {
	case e.options.Level == 0 && cmd.Flags().Changed("level"):
		return cli.Usagef("--level starts at 1")
	case e.format == formatCIFF && segmentdir.Is(source):
		return cli.Usagef(`%s is a segment folder, and export takes one blob; "ftsblob merge" makes one of its live documents`, source)
	case e.format == formatCIFF:
		if err := e.checkCIFF(cmd, source); err != nil {
			return err
		}
	case e.format != formatJSONL:
		return cli.Usagef("unknown format %q: use jsonl or ciff", e.format)
	case cmd.Flags().Changed("column"):
		return cli.Usagef("--column applies to --format ciff; JSON Lines have all columns")
	case e.output == "" || e.output == "-":
		return cli.Usagef("--output must name a folder")
	default:
		if err := object.CheckLocal("the folder of an export", e.output); err != nil {
			return cli.Usage(err)
		}
	}
	return cli.Usage(e.options.Check())
}

func (e *exportCommand) export(ctx context.Context, path string, out io.Writer) error {
	start := time.Now()
	opener := source.Opener{Mapped: true}
	defer opener.Close()
	r, err := e.source.Open(ctx, &opener, path)
	if err != nil {
		return err
	}
	e.options.Columns = r.Schema().Columns
	if err := r.Close(); err != nil {
		return err
	}
	e.options.Progress = func(postings, total int64) {
		e.console.Progress("export", postings, total, func(n int64) string { return humanize.SIWithDigits(float64(n), 1, "") + " postings" })
	}
	if e.format == formatCIFF {
		return e.exportCIFF(ctx, path, out)
	}
	if ciff.IsName(e.output) {
		e.console.Warn(e.output + " will be a folder of JSON Lines; --format ciff writes a CIFF file")
	}
	result, err := export.Write(ctx, path, e.output, e.options)
	if err != nil {
		return err
	}
	if result.Backup != "" {
		e.console.Say("kept the earlier export as %s", result.Backup)
	}
	e.console.Say("%s: %s, %s, %s, %s in %.2f s", e.output, cli.Count(result.Documents, "document"), cli.Count(result.Postings(), "posting"),
		cli.Count(len(result.Shards), "shard"), cli.Bytes(result.Bytes()), time.Since(start).Seconds())
	if e.json {
		return cli.JSON(out, result.Manifest)
	}
	return nil
}
