// Command blob-dump shows what is inside a blob, verifies it and exports it.
//
// Each subcommand is a task, in a file of its name. newCommand opens the blob or the
// segment folder, and calls the task with a dump, which prints text or JSON. Package
// inspect works out the summary, and package export writes an export.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

func main() { os.Exit(cli.Run(newRoot())) }

func newRoot() *cobra.Command {
	root := newCommand(task{show: showSummary, showFolder: showFolderSummary}, &cobra.Command{
		Use:   "blob-dump BLOB",
		Short: "Show what is inside a blob, verify it and export it",
		Example: `  blob-dump articles.fts
  blob-dump terms articles.fts --prefix harb
  blob-dump postings articles.fts harbour --blocks
  blob-dump verify old.infino --columns title,body
  blob-dump export articles.fts -o articles --compress zstd`,
		Args: cobra.ExactArgs(1),
	})
	root.AddCommand(newTerms(), newPostings(), newLayout(), newVerify(), newExport())
	return root
}
