// Package recorded says how a blob records an analyzer.
//
// A program may give its own analyzer any name, and some did before an analyzer of
// that name was built in. So a name and a version cannot tell the two apart, and a
// built-in one also gets a mark, which no blob of the first release has.
package recorded

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// marked are the built-in analyzers, without those that the first release recorded unmarked.
var marked = slices.DeleteFunc(analysis.Builtin(), func(a analysis.Analyzer) bool {
	return slices.Contains([]string{"unicode", "unicode-accents", "english", "ascii", "keyword"}, a.Name())
})

// With returns info with a as its analyzer.
func With(info blob.ColumnInfo, a analysis.Analyzer) blob.ColumnInfo {
	info.Analyzer = a.Name()
	info.AnalyzerVersion = a.Version()
	info.BuiltinAnalyzer = slices.Contains(marked, a)
	return info
}

// Has reports whether a is the analyzer of the column that info describes.
func Has(info blob.ColumnInfo, a analysis.Analyzer) bool {
	return a.Name() == info.Analyzer && With(info, a) == info
}
