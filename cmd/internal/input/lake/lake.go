// Package lake recognizes folders that are tables with a log. Such a folder keeps the
// files of its earlier versions, so reading them all would give stale and deleted rows.
package lake

import (
	"fmt"
	"path"
	"regexp"
	"strings"
)

// Table is a format of such folders.
type Table struct {
	Name string
	tool string
}

// Delta is the one format whose log is read.
var Delta = &Table{"Delta Lake", "the deltalake package, DuckDB or Spark"}

var (
	iceberg = &Table{"Iceberg", "pyiceberg, DuckDB or Spark"}
	hudi    = &Table{"Hudi", "Spark"}
	paimon  = &Table{"Paimon", "Spark"}
	lance   = &Table{"Lance", "pylance"}
)

const deltaLog = "_delta_log"

var icebergMetadata = regexp.MustCompile(`^(v\d+|\d+-[0-9a-f-]+)(\.gz)?\.metadata\.json(\.gz)?$`)

// Marked returns the format whose log holds the file at a path with forward slashes,
// and the table's folder. For any other file it returns nil.
func Marked(file string) (table *Table, folder string) {
	parent, name := path.Split(file)
	parent = strings.TrimSuffix(parent, "/")
	switch log := path.Base(parent); {
	case log == deltaLog:
		table = Delta
	case log == "metadata" && icebergMetadata.MatchString(name):
		table = iceberg
	case log == ".hoodie" && name == "hoodie.properties":
		table = hudi
	case log == "snapshot" && name == "LATEST":
		table = paimon
	case log == "_versions" && path.Ext(name) == ".manifest":
		table = lance
	default:
		return nil, ""
	}
	return table, path.Dir(parent)
}

// Refuse says that a table cannot be read, and why.
func (t *Table) Refuse(why string) error {
	return fmt.Errorf("this is a table of %s, %s; export its current rows to Parquet, as with %s", t.Name, why, t.tool)
}
