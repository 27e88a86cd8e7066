package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

func newLayout() *cobra.Command {
	return newCommand(task{show: showLayout}, &cobra.Command{
		Use:     "layout BLOB",
		Short:   "Account for every byte, section by section",
		Example: "  blob-dump layout articles.fts",
		Args:    cobra.ExactArgs(1),
	})
}

func showLayout(d *dump) error {
	type section struct {
		Name          string   `json:"name"`
		Column        cli.Text `json:"column,omitempty"`
		Offset        int64    `json:"offset"`
		Bytes         int64    `json:"bytes"`
		ChecksumBytes int64    `json:"checksum_bytes"`
	}
	var layout struct {
		Bytes    int64     `json:"bytes"`
		Sections []section `json:"sections"`
	}
	var checksums int64
	for _, s := range d.blob.Layout() {
		layout.Sections = append(layout.Sections, section{s.Name, cli.Text(s.Column), s.Offset, s.Bytes, s.ChecksumBytes})
		layout.Bytes += s.Bytes
		checksums += s.ChecksumBytes
	}
	if d.json {
		return cli.JSON(d.out, layout)
	}
	const row = "%12v %12v %10v  %s\n"
	fmt.Fprintf(d.out, row, "offset", "bytes", "checksums", "section")
	for _, s := range layout.Sections {
		if s.Column != "" {
			s.Name += " of " + cli.Escape(string(s.Column))
		}
		fmt.Fprintf(d.out, row, s.Offset, s.Bytes, s.ChecksumBytes, s.Name)
	}
	fmt.Fprintf(d.out, row, "", layout.Bytes, checksums, "total")
	return nil
}
