// Package blob writes, reads, verifies and merges full-text index blobs, in the
// compact format and in infino's. docs/format-compact.md and
// docs/format-infino.md give their bytes.
package blob

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits of a blob.
const (
	// MaxDocuments is the most documents; they are numbered from zero.
	MaxDocuments = math.MaxUint32
	// MaxColumns is the most columns.
	MaxColumns = 10_000
	// MaxNameBytes is the longest name of a column or an analyzer.
	MaxNameBytes = 255
	// MaxIDBytes is the longest string id.
	MaxIDBytes = 1024

	// The builder cuts tokens far shorter, but infino does not.
	maxTermBytes = math.MaxUint16
)

// Format is a layout of bytes.
type Format uint8

const (
	// Compact is this library's own format, and the default.
	Compact Format = iota
	// Infino is the format of the infino engine. It stores no column names,
	// analyzers or ids.
	Infino
)

func (f Format) String() string {
	switch f {
	case Compact:
		return "compact"
	case Infino:
		return "infino"
	}
	return fmt.Sprintf("Format(%d)", uint8(f))
}

// MarshalText implements encoding.TextMarshaler.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (f *Format) UnmarshalText(name []byte) error {
	for _, known := range []Format{Compact, Infino} {
		if known.String() == string(name) {
			*f = known
			return nil
		}
	}
	return fmt.Errorf("unknown format %q: use compact or infino", name)
}

// ColumnInfo is what a blob records of a column besides its index. Analyzer and
// AnalyzerVersion are the Name and Version of an analysis.Analyzer.
type ColumnInfo struct {
	Name            string
	Analyzer        string
	AnalyzerVersion int
}

// Pruning says what a build leaves out of the index. The zero value leaves out
// nothing.
type Pruning struct {
	// MaxTokens keeps only that many tokens of a cell, the first.
	MaxTokens uint32
	// MaxDistinctTokens keeps only the first so many different tokens of a
	// cell, each with all its repeats.
	MaxDistinctTokens uint32
	// MaxDocShare, above 0 and below 1, drops the terms of a column that are
	// in more than that share of all documents. Lengths still count them. Such
	// a blob is final: it cannot be merged.
	MaxDocShare float64
}

// Schema is all that is settled before the first term is written.
type Schema struct {
	Format  Format
	Columns []ColumnInfo
	Pruning Pruning
}

// Check reports what is wrong with the schema, as an ErrSchema.
func (s Schema) Check() error {
	if s.Format > Infino {
		return fmt.Errorf("%w: unknown %v", ErrSchema, s.Format)
	}
	if share := s.Pruning.MaxDocShare; !(share >= 0 && share < 1) {
		return fmt.Errorf("%w: a share of documents must be at least 0 and below 1, not %v", ErrSchema, share)
	}
	if len(s.Columns) > MaxColumns {
		return fmt.Errorf("%w: %d columns, and the limit is %d", ErrSchema, len(s.Columns), MaxColumns)
	}
	seen := make(map[string]bool, len(s.Columns))
	for _, c := range s.Columns {
		flaw := c.flaw(s.Format)
		if seen[c.Name] {
			flaw = "is repeated"
		}
		if flaw != "" {
			return fmt.Errorf("%w: column %q %s", ErrSchema, c.Name, flaw)
		}
		seen[c.Name] = true
	}
	return nil
}

func (c ColumnInfo) flaw(format Format) string {
	switch {
	case nameFlaw(c.Name) != "":
		return "has a name that " + nameFlaw(c.Name)
	case format == Infino && strings.HasPrefix(c.Name, "inf."):
		return `has a name that starts with "inf.", which the infino format reserves`
	case nameFlaw(c.Analyzer) != "":
		return "has an analyzer whose name " + nameFlaw(c.Analyzer)
	case c.AnalyzerVersion < 0 || int64(c.AnalyzerVersion) > math.MaxInt32:
		return fmt.Sprintf("has an analyzer whose version, %d, is out of range", c.AnalyzerVersion)
	}
	return ""
}

func nameFlaw(name string) string {
	switch {
	case name == "":
		return "is empty"
	case len(name) > MaxNameBytes:
		return fmt.Sprintf("is longer than %d bytes", MaxNameBytes)
	case strings.ContainsFunc(name, unicode.IsControl):
		return "holds a control byte"
	case !utf8.ValidString(name):
		return "is not valid UTF-8"
	}
	return ""
}
