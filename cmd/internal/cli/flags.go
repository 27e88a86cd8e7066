package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// Size is a flag for a positive number of bytes, with or without a unit.
type Size int64

// Set implements pflag.Value.
func (s *Size) Set(text string) error {
	n, err := humanize.ParseBytes(text)
	if err != nil || n == 0 || n > math.MaxInt64 || strings.Contains(text, ",") {
		return errors.New("want a positive size, such as 4096, 64KiB, 256MiB or 2GB")
	}
	*s = Size(n)
	return nil
}

func (s *Size) String() string {
	if *s == 0 {
		return ""
	}
	return strings.ReplaceAll(humanize.IBytes(uint64(*s)), " ", "")
}

// Type implements pflag.Value.
func (*Size) Type() string { return "size" }

// Analyzers is the flag --analyzer: a name for all columns, COLUMN=NAME for one,
// or several of those with commas between.
type Analyzers struct {
	others   analysis.Analyzer
	byColumn map[string]analysis.Analyzer
}

// Set implements pflag.Value.
func (a *Analyzers) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		equals := strings.LastIndexByte(part, '=')
		analyzer, err := analysis.ByName(strings.TrimSpace(part[equals+1:]))
		switch {
		case err != nil:
			return err
		case equals < 0:
			a.others = analyzer
		case a.byColumn == nil:
			a.byColumn = map[string]analysis.Analyzer{}
			fallthrough
		default:
			a.byColumn[strings.TrimSpace(part[:equals])] = analyzer
		}
	}
	return nil
}

func (*Analyzers) String() string { return "" }

// Type implements pflag.Value.
func (*Analyzers) Type() string { return "name" }

// For returns the analyzer of a column, or nil if the flag names none.
func (a *Analyzers) For(column string) analysis.Analyzer {
	if analyzer, ok := a.byColumn[column]; ok {
		return analyzer
	}
	return a.others
}

// Names reports whether the flag gives a column an analyzer of its own.
func (a *Analyzers) Names(column string) bool { return a.byColumn[column] != nil }

// CheckColumns reports a column that the flag names and columns lacks.
func (a *Analyzers) CheckColumns(columns []string) error {
	for _, name := range slices.Sorted(maps.Keys(a.byColumn)) {
		if !slices.Contains(columns, name) {
			return Usagef("--analyzer names the column %q, but the columns are %q", name, columns)
		}
	}
	return nil
}

// Register adds the flag to cmd.
func (a *Analyzers) Register(cmd *cobra.Command, usage string) {
	var names []string
	for _, analyzer := range analysis.Builtin() {
		names = append(names, analyzer.Name())
	}
	cmd.Flags().Var(a, "analyzer", usage+": "+strings.Join(names, ", ")+"; or by column, as title=keyword,body=english")
	Complete(cmd, "analyzer", names...)
}

// Complete offers the values of a flag to shell completion.
func Complete(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// BlobFlags tell what an infino blob does not store.
type BlobFlags struct {
	columns   []string
	analyzers Analyzers
}

// Register adds the flags to cmd.
func (f *BlobFlags) Register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.columns, "columns", nil, "the column `names` of an infino blob, in the order they were built")
	f.analyzers.Register(cmd, "the analyzer of an infino blob (default ascii)")
}

// Open has opener open a blob, with the options that the flags stand for.
func (f *BlobFlags) Open(ctx context.Context, opener *source.Opener, name string) (*blob.Reader, error) {
	open := func(o blob.OpenOptions) (*blob.Reader, error) { return opener.Blob(ctx, name, o) }
	r, err := open(f.options(f.columns))
	if errors.Is(err, blob.ErrColumnsNeeded) {
		return nil, Usagef("%w, with --columns", err)
	}
	if err != nil {
		return nil, err
	}
	if err := f.CheckAgainst(r.Schema()); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	names := columnNames(r.Schema()) // that of a lone column is known only now
	if r.Format() != blob.Infino || len(f.columns) == len(names) || f.analyzers.For(names[0]) == nil {
		return r, nil
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("reopening: %w", err)
	}
	return open(f.options(names))
}

func columnNames(s blob.Schema) (names []string) {
	for _, c := range s.Columns {
		names = append(names, c.Name)
	}
	return names
}

// CheckAgainst refuses flags that contradict what a source stores. Those that agree
// pass, since a merge may have sources of both formats.
func (f *BlobFlags) CheckAgainst(s blob.Schema) error {
	names := columnNames(s)
	if err := f.analyzers.CheckColumns(names); err != nil || s.Format == blob.Infino {
		return err
	}
	if len(f.columns) > 0 && !slices.Equal(slices.Sorted(slices.Values(f.columns)), slices.Sorted(slices.Values(names))) {
		return Usagef("--columns describes an infino blob, and does not select columns; this blob is compact, and its columns are %q", names)
	}
	for _, info := range s.Columns {
		if given := f.analyzers.For(info.Name); given != nil && given.Name() != info.Analyzer {
			return Usagef("--analyzer says %s, but the column %q was built with %s; a compact blob needs no --analyzer",
				given.Name(), info.Name, info.Analyzer)
		}
	}
	return nil
}

func (f *BlobFlags) options(names []string) (o blob.OpenOptions) {
	for _, name := range names {
		info := blob.ColumnInfo{Name: name}
		if analyzer := f.analyzers.For(name); analyzer != nil {
			info = fts.Column{Name: name, Analyzer: analyzer}.Info()
		}
		o.Columns = append(o.Columns, info)
	}
	return o
}
