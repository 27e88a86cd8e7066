package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// verdict is the JSON of verify.
type verdict struct {
	OK      bool     `json:"ok"`
	Error   cli.Text `json:"error,omitempty"`
	Section string   `json:"section,omitempty"`
	Column  cli.Text `json:"column,omitempty"`
	Offset  *int64   `json:"offset,omitempty"`
}

func newVerify() *cobra.Command {
	return newCommand(task{show: verify, showFolder: verifyFolder, reportFailure: reportDamage}, &cobra.Command{
		Use:     "verify BLOB",
		Short:   "Check every checksum, and that all parts agree with each other",
		Example: "  blob-dump verify articles.fts",
		Args:    cobra.ExactArgs(1),
	})
}

func verify(d *dump) error {
	if err := d.blob.Verify(d.ctx); err != nil {
		return err
	}
	return d.print(verdict{OK: true}, "ok: %s blob, %s, %s", d.blob.Format(),
		cli.Count(d.blob.Documents(), "document"), cli.Count(d.blob.Size(), "byte"))
}

func verifyFolder(d *dump, snapshot *segment.Snapshot, s *folderSummary) error {
	if err := snapshot.Verify(d.ctx); err != nil {
		return err
	}
	return d.print(verdict{OK: true}, "ok: %s", s.headline())
}

// reportDamage gives verify --json its object for a blob that fails, even one too
// damaged to open.
func reportDamage(d *dump, err error) error {
	if !d.json {
		return nil
	}
	v := verdict{Error: cli.Text(err.Error())}
	if damage, ok := errors.AsType[*blob.CorruptError](err); ok {
		v.Section = damage.Section
		v.Column = cli.Text(damage.Column)
		v.Offset = &damage.Offset
	}
	return cli.JSON(d.out, v)
}
