package format

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits that package blob exports under the same names.
const (
	MaxDocuments = math.MaxUint32
	MaxColumns   = 10_000
	MaxNameBytes = 255
	MaxIDBytes   = 1024
)

// MaxTermBytes is the longest term. The builder cuts tokens far shorter, but
// infino does not.
const MaxTermBytes = math.MaxUint16

// Errors that package blob exports under the same names.
var (
	ErrUnsupported   = errors.New("unsupported blob")
	ErrSchema        = errors.New("invalid schema")
	ErrColumnsNeeded = errors.New("the infino format does not store which column is which")
	ErrLimit         = errors.New("over the limit")
)

// ColumnInfo is blob.ColumnInfo, where its fields are documented.
type ColumnInfo struct {
	Name            string
	Analyzer        string
	AnalyzerVersion int
	BuiltinAnalyzer bool
	Positions       bool
	Stored          bool
	Unindexed       bool
	GivenLengths    bool
}

// DescribeAnalyzer names a column's analyzer for a message.
func DescribeAnalyzer(c ColumnInfo) string {
	if c.BuiltinAnalyzer {
		return fmt.Sprintf("%s (built in), version %d", c.Analyzer, c.AnalyzerVersion)
	}
	return fmt.Sprintf("%s, version %d", c.Analyzer, c.AnalyzerVersion)
}

// Pruning is blob.Pruning, where its fields are documented.
type Pruning struct {
	MaxTokens         uint32
	MaxDistinctTokens uint32
	MaxDocShare       float64
}

// CheckSchema reports what a blob of the format cannot have, as an ErrSchema.
func (t Traits) CheckSchema(columns []ColumnInfo, pruning Pruning) error {
	if share := pruning.MaxDocShare; !(share >= 0 && share < 1) {
		return fmt.Errorf("%w: a share of documents must be at least 0 and below 1, not %v", ErrSchema, share)
	}
	if len(columns) > MaxColumns {
		return fmt.Errorf("%w: %d columns, and the limit is %d", ErrSchema, len(columns), MaxColumns)
	}
	seen := make(map[string]bool, len(columns))
	for _, c := range columns {
		flaw := t.columnFlaw(c)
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

// CheckBlob is CheckSchema for a blob that is being opened.
func (t Traits) CheckBlob(b *Blob) error {
	columns := make([]ColumnInfo, len(b.Columns))
	for i, c := range b.Columns {
		columns[i] = c.Info()
	}
	return t.CheckSchema(columns, b.Pruning)
}

func (t Traits) columnFlaw(c ColumnInfo) string {
	switch {
	case NameFlaw(c.Name) != "":
		return "has a name that " + NameFlaw(c.Name)
	case t.ReservedPrefix != "" && strings.HasPrefix(c.Name, t.ReservedPrefix):
		return fmt.Sprintf("has a name that starts with %q, which the %s format reserves", t.ReservedPrefix, t.Name)
	case c.Positions && !t.HoldsPositions:
		return fmt.Sprintf("keeps positions, which the %s format cannot hold", t.Name)
	case c.Stored && !t.HoldsStored:
		return fmt.Sprintf("is stored, and the %s format cannot hold stored text", t.Name)
	case c.GivenLengths && !t.HoldsGivenLengths:
		return fmt.Sprintf("has lengths that are not the sums of its frequencies, which the %s format cannot hold", t.Name)
	case c.GivenLengths && (c.Positions || c.Unindexed):
		return "has given lengths, so it must be indexed, and without positions"
	case c.Unindexed && !c.Stored:
		return "is neither indexed nor stored"
	case c.Unindexed && c.Positions:
		return "is not indexed, so it cannot keep positions"
	case NameFlaw(c.Analyzer) != "":
		return "has an analyzer whose name " + NameFlaw(c.Analyzer)
	case c.AnalyzerVersion < 0 || int64(c.AnalyzerVersion) > math.MaxInt32:
		return fmt.Sprintf("has an analyzer whose version, %d, is out of range", c.AnalyzerVersion)
	}
	return ""
}

// NameFlaw says what is wrong with the name of a column or an analyzer, or returns "".
func NameFlaw(name string) string {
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
