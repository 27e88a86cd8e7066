// Command ftsblob builds, merges and searches full-text index blobs, and keeps
// segment folders of them.
//
// Each subcommand is a type that holds its flags, such as buildCommand, in a file of
// its name. They share flags by embedding: workFlags for the budget and the console,
// outputFlags for a blob to write, and inputFlags for the user's files. The work is
// done in the library, and in the packages input, ingest, export and plan.
package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

func main() { os.Exit(cli.Run(newRoot())) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "ftsblob",
		Short: "Build, merge and search full-text index blobs",
		Example: `  ftsblob build articles.jsonl --id id -o articles.fts
  ftsblob search articles.fts "harbour lights"
  ftsblob add index articles.jsonl --id id`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SetOut(cmd.ErrOrStderr())
			return cmp.Or(cmd.Help(), errors.New("name a command"))
		},
	}
	root.AddCommand(newBuild(), newAdd(), newDelete(), newCompact(), newMerge(), newSearch(), newPlan(), newTask())
	return root
}
