package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
)

// The values of Options.Format.
const (
	FormatAuto    = "auto"
	FormatLines   = "lines"
	FormatJSONL   = "jsonl" // JSON Lines, or a JSON array of objects
	FormatCSV     = "csv"
	FormatTSV     = "tsv"
	FormatParquet = "parquet"
	FormatFiles   = "files"
)

// The values of Options.Quotes.
const (
	QuotesAuto   = "auto"
	QuotesDouble = "double"
	QuotesNone   = "none"
)

// The values of Options.Escapes. With neither, backslashes are text, and a table
// that seems to have escapes draws a warning.
const (
	EscapesNone      = "none"
	EscapesBackslash = "backslash"
)

// BodyColumn is the column of plain lines and of whole files.
const BodyColumn = "body"

// DefaultMaxDocumentBytes is the default of Options.MaxDocumentBytes.
const DefaultMaxDocumentBytes = 256 << 20

const defaultMemory = 32 << 20

// Formats lists the values of Options.Format.
func Formats() []string {
	return []string{FormatAuto, FormatLines, FormatJSONL, FormatCSV, FormatTSV, FormatParquet, FormatFiles}
}

// Options says how inputs are read. The zero value finds out what it can.
type Options struct {
	// Format is one of Formats (--input-format).
	Format string
	// Encoding is auto, utf-8, utf-16le, windows-1252 and so on (--encoding).
	Encoding string
	// Delimiter separates the fields of a table: one ASCII character, or comma,
	// semicolon, tab, bar or none (--delimiter).
	Delimiter string
	// Quotes says whether double quotes enclose the fields of a table: auto,
	// double or none (--quotes).
	Quotes string
	// Escapes says whether a backslash starts an escape in a table (--escapes).
	Escapes string
	// StripHTML keeps only the text of HTML (--strip-html).
	StripHTML bool
	// Header names the fields of tables that have no header row (--header).
	Header []string
	// Columns names the fields to index; with none, every text field (--columns).
	Columns []string
	// Stored names fields whose text is needed, whether or not they are indexed (--store).
	// Each becomes a column, even if Columns leaves it out or it holds only numbers.
	Stored []string
	// StoresAll says that the text of every column is needed (--store, without names).
	StoresAll bool
	// Weights names a field that maps terms to weights (--weights). It is a column, even
	// if Columns leaves it out.
	Weights string
	// ID names the field that holds the id (--id). A file's id is its path.
	ID string
	// UnusedIDs says that ids are not kept, so that they may have any length.
	UnusedIDs bool
	// CheckColumns, if set, reports a column that is needed and not among those given.
	// Open fails if no record has it, and warns if only a pipe's later records can tell.
	CheckColumns func(columns []string) error `json:"-"`
	// MayBeEmpty spares an input without records its warning.
	MayBeEmpty bool
	// SkipBad counts and passes over broken records (--skip-bad).
	SkipBad bool
	// Stdin is what the path "-" reads. The default is os.Stdin.
	Stdin io.Reader `json:"-"`
	// Output is the file or folder being written. It is refused as an input, and
	// passed over in a folder, as are its temporary files.
	Output string
	// Work is where a plan keeps its files. It is treated as Output is.
	Work string
	// MaxDocumentBytes limits the size of one record (--max-document-bytes).
	MaxDocumentBytes int
	// Memory is what reading ahead and decompression may hold.
	Memory int64
	// Threads limits how many inputs are decompressed, and how many chunks are parsed, at once.
	Threads int
	// Warn is called, from Open and Next, with each guess and omission.
	Warn func(message string) `json:"-"`
}

// Check reports a wrong option, without touching any input.
func (o Options) Check() error {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return fmt.Errorf("unknown --input-format %q; use %s", o.Format, strings.Join(Formats(), ", "))
	}
	if _, err := charset.Lookup(o.Encoding); err != nil {
		return err
	}
	if _, err := parseDelimiter(o.Delimiter); err != nil {
		return err
	}
	if !slices.Contains([]string{"", QuotesAuto, QuotesDouble, QuotesNone}, o.Quotes) {
		return fmt.Errorf("unknown --quotes %q; use auto, double or none", o.Quotes)
	}
	if !slices.Contains([]string{"", EscapesNone, EscapesBackslash}, o.Escapes) {
		return fmt.Errorf("unknown --escapes %q; use none or backslash", o.Escapes)
	}
	if len(o.Header) > 0 && usedWidth(o.Header) < len(o.Header) {
		return errors.New("--header ends in an empty name")
	}
	for i, name := range o.Columns {
		if strings.TrimSpace(name) == "" {
			return errors.New("--columns holds an empty name")
		}
		if slices.Contains(o.Columns[:i], name) {
			return fmt.Errorf("--columns names %q twice", name)
		}
	}
	if err := o.checkWeights(); err != nil {
		return err
	}
	if o.MaxDocumentBytes < 0 {
		return errors.New("--max-document-bytes must be positive")
	}
	if o.Format == FormatLines || o.Format == FormatFiles {
		return o.checkPlainText(o.Format)
	}
	return nil
}

// checkWeights reports a flag that would have the field of weights, or a part of it, as text.
func (o Options) checkWeights() error {
	isInside := func(name string) bool { return name != o.Weights && within(name, o.Weights) }
	switch {
	case o.Weights == "":
	case within(o.ID, o.Weights):
		return fmt.Errorf("--id names %q, and --weights reads terms there", o.ID)
	case slices.Contains(o.Stored, o.Weights):
		return fmt.Errorf("--store names %q, the field of --weights, which has no text to keep", o.Weights)
	case slices.ContainsFunc(slices.Concat(o.Columns, o.Stored), isInside):
		return fmt.Errorf("--columns or --store names a field inside %q, whose keys --weights reads as terms", o.Weights)
	case o.Format == FormatCSV || o.Format == FormatTSV:
		return o.refuseWeights("a table")
	}
	return nil
}

// refuseWeights is for an input that has no maps.
func (o Options) refuseWeights(kind string) error {
	if o.Weights != "" {
		return fmt.Errorf("--weights is for JSON and Parquet, and this is read as %s; see --input-format", kind)
	}
	return nil
}

// pathField is the one name that --id may have for whole files.
const pathField = "path"

// checkPlainText reports the names asked for that lines or files cannot supply.
func (o Options) checkPlainText(format string) error {
	if err := cmp.Or(o.refuseHeader("plain text"), o.refuseWeights("plain text")); err != nil {
		return err
	}
	for _, name := range o.Columns {
		if name != BodyColumn {
			return fmt.Errorf("--columns names %q, but plain text has only %q; if this is a table or JSON, say so with --input-format", name, BodyColumn)
		}
	}
	for _, name := range o.Stored {
		if len(o.Columns) > 0 && name != BodyColumn {
			return fmt.Errorf("--store names %q, but plain text has only %q; if this is a table or JSON, say so with --input-format", name, BodyColumn)
		}
	}
	if o.ID != "" && (format != FormatFiles || o.ID != pathField) {
		return fmt.Errorf("--id names %q, but plain text has no fields; if this is a table or JSON, say so with --input-format", o.ID)
	}
	return nil
}

// wantsRecords reports whether the options suit no folder of documents.
func (o Options) wantsRecords() bool {
	return o.Format != FormatAuto || o.checkPlainText(FormatFiles) != nil
}

// refuseHeader is for an input that is no table.
func (o Options) refuseHeader(kind string) error {
	if len(o.Header) > 0 {
		return fmt.Errorf("--header is for CSV and TSV, and this is read as %s; see --input-format", kind)
	}
	return nil
}

// names returns every field that was asked for.
func (o Options) names() []string {
	names := o.FixedColumns()
	for _, name := range []string{o.Weights, o.ID} {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// FixedColumns returns all columns, or none if they are to be found in the input.
func (o Options) FixedColumns() []string {
	columns := slices.Clone(o.Columns)
	for _, name := range append([]string{o.Weights}, o.Stored...) {
		if len(columns) > 0 && name != "" && !slices.Contains(columns, name) {
			columns = append(columns, name)
		}
	}
	return columns
}

// storesAny is true where an empty value must be told from none, and kept in a list.
func (o Options) storesAny() bool { return o.StoresAll || len(o.Stored) > 0 }

// stores is true for a column whose line ends must stay as they are.
func (o Options) stores(column string) bool { return o.StoresAll || slices.Contains(o.Stored, column) }

// Indexes reports whether a column is to be indexed, and not there only to be stored.
func (o Options) Indexes(column string) bool {
	switch {
	case !slices.Contains(o.Stored, column):
		return true
	case len(o.Columns) > 0:
		return slices.Contains(o.Columns, column)
	}
	return column != o.ID
}

func (o Options) withDefaults() Options {
	if o.Format == "" {
		o.Format = FormatAuto
	}
	if o.Quotes == "" {
		o.Quotes = QuotesAuto
	}
	if o.Stdin == nil {
		o.Stdin = os.Stdin
	}
	if o.MaxDocumentBytes == 0 {
		o.MaxDocumentBytes = DefaultMaxDocumentBytes
	}
	o.MaxDocumentBytes = min(o.MaxDocumentBytes, math.MaxInt/2) // so that sums of sizes cannot wrap
	if o.Memory <= 0 {
		o.Memory = defaultMemory
	}
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	return o
}

// noDelimiter makes each row one field, since a line feed ends the row first.
const noDelimiter = '\n'

// parseDelimiter returns 0 if the delimiter is to be found from the content.
func parseDelimiter(name string) (byte, error) {
	switch strings.ToLower(name) {
	case "", "auto":
		return 0, nil
	case "comma":
		return ',', nil
	case "semicolon":
		return ';', nil
	case "tab", `\t`:
		return '\t', nil
	case "bar", "pipe":
		return '|', nil
	case "none":
		return noDelimiter, nil
	}
	if len(name) != 1 || name[0] >= utf8.RuneSelf || strings.ContainsAny(name, "\"\r\n\x00") {
		return 0, fmt.Errorf("unknown --delimiter %q; use one ASCII character, or comma, semicolon, tab, bar or none", name)
	}
	return name[0], nil
}
