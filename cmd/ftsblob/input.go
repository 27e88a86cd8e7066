package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// inputFlags are those of every command that indexes the user's files.
type inputFlags struct {
	cmd              *cobra.Command
	input            input.Options
	analyzers        cli.Analyzers
	features         ingest.Features
	maxDocumentBytes cli.Size
}

func (f *inputFlags) register(cmd *cobra.Command) {
	f.cmd = cmd
	f.maxDocumentBytes = input.DefaultMaxDocumentBytes
	flags := cmd.Flags()
	analyzer := "unicode"
	if flags.Lookup("format") != nil {
		analyzer += ", or ascii with --format infino"
	}
	f.analyzers.Register(cmd, "how text becomes terms (default "+analyzer+")")
	f.features.Positions.Register(cmd, "positions", "keep positions, for phrases: in all `columns`, or as --positions=title,body")
	f.features.Store.Register(cmd, "store", "keep the text: of all `columns`, or as --store=title,url; a field that --columns leaves out is only stored")
	flags.StringSliceVar(&f.input.Columns, "columns", nil, "the `fields` to index, with dots into nested objects (default every text field)")
	flags.StringVar(&f.input.Weights, "weights", "", "a `field` of JSON or Parquet that maps ready terms to whole numbers, which become their frequencies")
	flags.StringVar(&f.input.ID, "id", "", "the `field` that holds each document's id; a file's id is its path")
	flags.StringVar(&f.input.Format, "input-format", input.FormatAuto, "the inputs' `format`: "+strings.Join(input.Formats(), ", "))
	flags.StringVar(&f.input.Encoding, "encoding", "auto", "the inputs' `encoding`, such as utf-8, utf-16le or windows-1252")
	flags.StringVar(&f.input.Delimiter, "delimiter", "", "what separates a table's fields: a `character`, or comma, semicolon, tab, bar or none")
	flags.StringVar(&f.input.Quotes, "quotes", input.QuotesAuto, "what encloses a table's fields: auto, double or none")
	flags.StringVar(&f.input.Escapes, "escapes", "", "what starts an escape in a table's fields: none, or backslash as in PostgreSQL, MySQL and Spark")
	flags.BoolVar(&f.input.StripHTML, "strip-html", false, "index only the text of HTML, without tags, scripts and styles")
	flags.StringSliceVar(&f.input.Header, "header", nil, "the `names` of all fields, for a table that has no header row")
	flags.BoolVar(&f.input.SkipBad, "skip-bad", false, "count and pass over broken records")
	flags.Var(&f.maxDocumentBytes, "max-document-bytes", "the largest record")
	cli.Complete(cmd, "input-format", input.Formats()...)
	cli.Complete(cmd, "escapes", input.EscapesNone, input.EscapesBackslash)
}

// checkNamed reports a column that a flag names and columns lacks.
func (f *inputFlags) checkNamed(columns []string) error {
	return f.features.CheckNamed(columns, &f.analyzers, f.input)
}

// checkInput completes f.input, and reports a flag that cannot work.
func (f *inputFlags) checkInput(format blob.Format, r blob.Resources, console *cli.Console) error {
	for _, name := range []string{"columns", "weights", "id", "header", "escapes"} { // as from a shell variable that is not set
		if flag := f.cmd.Flag(name); flag.Changed && strings.Trim(flag.Value.String(), "[]") == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	switch {
	case f.maxDocumentBytes > fts.MaxCellBytes:
		return errors.New("--max-document-bytes can be at most 1GiB")
	case format == blob.Infino && f.input.ID != "":
		return errors.New("the infino format cannot hold ids: leave out --id, or use --format compact")
	case format == blob.Infino && f.features.Positions.IsGiven():
		return errors.New("the infino format has no positions: leave out --positions, or use --format compact")
	case format == blob.Infino && f.features.Store.IsGiven():
		return errors.New("the infino format cannot hold stored text: leave out --store, or use --format compact")
	}
	f.features.Ask(&f.input)
	f.input.Stdin = f.cmd.InOrStdin()
	f.input.MaxDocumentBytes = int(f.maxDocumentBytes)
	f.input.Memory = r.Memory / ingest.InputShare
	f.input.Threads = r.Threads
	f.input.Warn = console.Warn
	f.input.UnusedIDs = format == blob.Infino
	f.input.CheckColumns = f.checkInputColumns
	if err := cmp.Or(f.input.Check(), f.features.CheckWeights(f.input.Weights, &f.analyzers)); err != nil || len(f.input.Columns) == 0 {
		return err
	}
	schema := blob.Schema{Format: format}
	columns := f.input.FixedColumns()
	for _, name := range columns {
		schema.Columns = append(schema.Columns, blob.ColumnInfo{Name: name, Analyzer: "any"})
	}
	return cmp.Or(schema.Check(), f.checkNamed(columns))
}

// checkInputColumns reports a column that a flag names, and that is neither among
// those of the inputs nor in the segment folder that they are added to.
func (f *inputFlags) checkInputColumns(columns []string) error {
	err := f.checkNamed(columns)
	if err == nil || f.input.Output == "" || !segmentdir.Is(f.input.Output) {
		return err
	}
	snapshot, openErr := segment.Open(f.input.Output)
	if openErr != nil {
		return nil //nolint:nilerr // the folder's writer reports it
	}
	defer snapshot.Close()
	columns = slices.Clone(columns)
	for _, c := range snapshot.Schema().Columns {
		if !slices.Contains(columns, c.Name) {
			columns = append(columns, c.Name)
		}
	}
	return f.checkNamed(columns)
}
