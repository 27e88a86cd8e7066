package main

import (
	"context"
	"io"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
)

type exportCommand struct {
	folder     string
	shardBytes cli.Size
	options    export.Options
	json       bool
	source     cli.BlobFlags
	console    cli.Console
}

func newExport() *cobra.Command {
	e := &exportCommand{shardBytes: export.DefaultShardBytes}
	cmd := &cobra.Command{
		Use:   "export BLOB -o FOLDER",
		Short: "Write all postings, lengths, ids and stored text as JSON Lines",
		Long: `Write all postings, lengths, ids and stored text as shards of JSON Lines, with a
manifest. An earlier export in the folder is replaced as a whole or not at all.
"ftsblob build FOLDER" rebuilds the blob, byte for byte if this release wrote it.`,
		Example: `  blob-dump export articles.fts -o articles
  blob-dump export articles.fts -o articles --compress zstd --shard-bytes 16MiB --keep-backup`,
		Args: cobra.ExactArgs(1),
		RunE: cli.Work(func(cmd *cobra.Command, args []string, out io.Writer) error {
			if err := e.check(cmd); err != nil {
				return err
			}
			e.console.Open(cmd)
			defer e.console.Close()
			return cli.Interruptible(cmd.Context(), func(ctx context.Context) error { return e.export(ctx, args[0], out) })
		}),
	}
	flags := cmd.Flags()
	flags.StringVarP(&e.folder, "output", "o", "", "the `folder` to write")
	flags.StringVar((*string)(&e.options.Compression), "compress", string(export.None), "the shards' `compression`: none, gzip or zstd")
	flags.IntVar(&e.options.Level, "level", 0, "the compression `level`: 1 to 9 for gzip (default 6), 1 to 22 for zstd (default 3)")
	flags.Var(&e.shardBytes, "shard-bytes", "the size of a shard, after compression")
	flags.BoolVar(&e.options.KeepBackup, "keep-backup", false, "keep the earlier export, as FOLDER"+export.BackupSuffix)
	flags.BoolVar(&e.json, "json", false, "print the manifest")
	e.source.Register(cmd)
	e.console.RegisterQuiet(cmd)
	cli.Complete(cmd, "compress", string(export.None), string(export.Gzip), string(export.Zstd))
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	return cmd
}

func (e *exportCommand) check(cmd *cobra.Command) error {
	e.options.ShardBytes = int64(e.shardBytes)
	switch {
	case e.folder == "" || e.folder == "-":
		return cli.Usagef("--output must name a folder")
	case e.options.Level == 0 && cmd.Flags().Changed("level"):
		return cli.Usagef("--level starts at 1")
	}
	return cli.Usage(e.options.Check())
}

func (e *exportCommand) export(ctx context.Context, path string, out io.Writer) error {
	start := time.Now()
	r, err := e.source.Open(path)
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
	result, err := export.Write(ctx, path, e.folder, e.options)
	if err != nil {
		return err
	}
	if result.Backup != "" {
		e.console.Say("kept the earlier export as %s", result.Backup)
	}
	e.console.Say("%s: %s, %s, %s, %s in %.2f s", e.folder, cli.Count(result.Documents, "document"), cli.Count(result.Postings(), "posting"),
		cli.Count(len(result.Shards), "shard"), cli.Bytes(result.Bytes()), time.Since(start).Seconds())
	if e.json {
		return cli.JSON(out, result.Manifest)
	}
	return nil
}
