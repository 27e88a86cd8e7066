// Command ftsblob builds, merges and searches full-text index blobs, and keeps
// segment folders of them.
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
	root.AddCommand(newBuild(), newAdd(), newDelete(), newMerge(), newSearch())
	return root
}
