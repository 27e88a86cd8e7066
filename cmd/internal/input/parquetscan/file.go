// Package parquetscan reads the columns of a Parquet file as text, value by value.
//
// [Open] returns a [File], which has a [Leaf] for each column of values. A [Column]
// reads one leaf, and gives each [Value] as JSON would spell it. The library parquet-go
// decodes the pages, after this package has checked the sizes that they claim.
package parquetscan

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// File is an open Parquet file.
type File struct {
	source       io.ReaderAt
	file         *parquet.File
	leaves       []Leaf
	rows         int64
	maxPageBytes int
}

// Leaf is a column that holds values.
type Leaf struct {
	// Path is the dotted path that the same field has in JSON: the levels that
	// Parquet adds to spell a list are left out.
	Path   string
	IsText bool
	column *parquet.Column
}

// columnBufferBytes is small, since each column that is read has a buffer.
const columnBufferBytes = 16 << 10

// minPageLimit keeps a low limit on documents from refusing ordinary pages, which
// hold many. DuckDB writes pages of 100 MB.
const minPageLimit = 256 << 20

// Open reads the file's footer. Pages far larger than maxValueBytes are refused.
func Open(source io.ReaderAt, size int64, maxValueBytes int) (_ *File, err error) {
	defer catchDamage(&err)
	var file *parquet.File
	if err = checkFooter(source, size); err == nil {
		file, err = parquet.OpenFile(source, size,
			parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(columnBufferBytes))
	}
	if err != nil {
		return nil, errors.New("this is no Parquet file, or one that is damaged or cut short: " + err.Error())
	}
	f := &File{source: source, file: file, maxPageBytes: max(maxValueBytes, minPageLimit)}
	for _, group := range file.RowGroups() {
		f.rows += group.NumRows()
	}
	if f.rows != file.NumRows() || f.rows < 0 {
		return nil, damaged(fmt.Errorf("it has %d rows, but its row groups have %d", file.NumRows(), f.rows))
	}
	for _, column := range file.Root().Columns() {
		f.addLeaves(column, column.Name())
	}
	return f, nil
}

// Rows returns the number of rows.
func (f *File) Rows() int64 { return f.rows }

// Leaves returns the columns, in the order of the schema.
func (f *File) Leaves() []Leaf { return f.leaves }

func (f *File) addLeaves(column *parquet.Column, path string) {
	if column.Leaf() {
		f.leaves = append(f.leaves, Leaf{Path: path, IsText: isText(column.Type()), column: column})
		return
	}
	children := column.Columns()
	if len(children) == 1 && children[0].Repeated() && isCollection(column.Type()) {
		element := children[0]
		// Old writers call the element itself "array"; all others wrap it once more.
		if wrapped := element.Columns(); len(wrapped) == 1 && element.Name() != "array" {
			element = wrapped[0]
		}
		f.addLeaves(element, path)
		return
	}
	for _, child := range children {
		f.addLeaves(child, path+"."+child.Name())
	}
}

func isCollection(t parquet.Type) bool {
	switch logicalType(t).(type) {
	case *format.ListType, *format.MapType:
		return true
	}
	converted := t.ConvertedType()
	return converted != nil && (*converted == deprecated.List || *converted == deprecated.Map)
}

// damaged does not wrap its cause, which may be an io.EOF that must not pass for
// the end of the rows.
func damaged(cause error) error { return errors.New("the Parquet file is damaged: " + cause.Error()) }

// catchDamage turns into an error the panics that damaged bytes cause in the library.
func catchDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}
