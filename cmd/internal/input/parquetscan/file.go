// Package parquetscan reads the columns of a Parquet file as text, value by value.
//
// [Open] returns a [File], which has a [Leaf] for each column of values. A [Column]
// reads one leaf, and gives each [Value] as JSON would spell it. The library parquet-go
// reads the schema and decodes values, after this package has checked the sizes that
// the footer and the pages claim.
package parquetscan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// File is an open Parquet file.
type File struct {
	source       io.ReaderAt
	size         int64
	groups       []rowGroup // those that have rows
	leaves       []Leaf
	opened       []int // the indexes of the leaves that have a Column
	rows         int64
	maxPageBytes int

	// Buffers that all columns use in turn.
	headers *bufio.Reader
	packed  []byte
}

// Leaf is a column that holds values.
type Leaf struct {
	// Path is the dotted path that the same field has in JSON: the levels that
	// Parquet adds to spell a list are left out.
	Path   string
	IsText bool
	// IsJSON is set for text that is marked as JSON.
	IsJSON bool

	isVariant bool // it holds the binary form of a variant
	column    *parquet.Column
	// entry is the group that it is a member of, if that repeats, and inMap is set if a map holds that.
	entry *parquet.Column
	inMap bool
}

// IsRepeated reports whether a row may have several values.
func (l Leaf) IsRepeated() bool { return l.column.MaxRepetitionLevel() > 0 }

// IsNumber reports whether the values are spelled as numbers, or are all null.
func (l Leaf) IsNumber() bool {
	switch logicalType(l.column.Type()).(type) {
	case *format.IntType, *format.DecimalType, *format.NullType:
		return true
	case nil:
		return slices.Contains([]parquet.Kind{parquet.Int32, parquet.Int64, parquet.Float, parquet.Double}, l.column.Type().Kind())
	}
	return false
}

// IsKeyOf reports whether two leaves are the keys and the values of a map at a path. A list
// of structs of a "key" and a "value" counts too, as writers without maps make those of them.
func (l Leaf) IsKeyOf(values Leaf, path string) bool {
	if l.entry == nil || l.entry != values.entry || l.Path != path+"."+l.column.Name() {
		return false
	}
	return l.inMap || l.column.Name() == "key" && values.column.Name() == "value"
}

const usualHeaderBytes = 512

// minPageLimit keeps a low limit on documents from refusing ordinary pages, which
// hold many. DuckDB writes pages of 100 MB.
const minPageLimit = 256 << 20

// Open reads the file's footer. Pages far larger than maxValueBytes are refused.
func Open(source io.ReaderAt, size int64, maxValueBytes int) (_ *File, err error) {
	defer catchDamage(&err)
	var root *parquet.Column
	footer, err := readFooter(source, size)
	if err == nil {
		root, err = openSchema(footer.Schema)
	}
	if err != nil && isDamage(err) {
		return nil, errors.New("this is no Parquet file, or one that is damaged or cut short: " + err.Error())
	} else if err != nil {
		return nil, err
	}
	f := &File{
		source: source, size: size, maxPageBytes: max(maxValueBytes, minPageLimit),
		headers: bufio.NewReaderSize(nil, usualHeaderBytes),
	}
	for _, column := range root.Columns() {
		f.addLeaves(column, column.Name())
	}
	if err := f.addRowGroups(footer); err != nil {
		return nil, damaged(err)
	}
	return f, nil
}

func (f *File) addRowGroups(footer *footer) error {
	for _, group := range footer.RowGroups {
		switch {
		case group.Rows == 0:
			continue
		case group.Rows < 0 || f.rows+group.Rows < 0:
			return fmt.Errorf("a row group has %d rows", group.Rows)
		case len(group.Chunks) != len(f.leaves):
			return fmt.Errorf("it has %d columns, but a row group has %d", len(f.leaves), len(group.Chunks))
		}
		f.rows += group.Rows
		f.groups = append(f.groups, group)
	}
	if footer.Rows != f.rows && footer.Rows != 0 { // some writers leave the total at 0
		return fmt.Errorf("it has %d rows, but its row groups have %d", footer.Rows, f.rows)
	}
	return nil
}

// Rows returns the number of rows.
func (f *File) Rows() int64 { return f.rows }

// Group tells of a row group.
type Group struct{ Rows, Bytes int64 }

// Groups returns the row groups that have rows.
func (f *File) Groups() []Group {
	groups := make([]Group, len(f.groups))
	for i, group := range f.groups {
		groups[i].Rows = group.Rows
		for _, c := range group.Chunks {
			groups[i].Bytes += min(max(c.Pages.Bytes, 0), f.size)
		}
	}
	return groups
}

// KeepRows leaves the columns only the row groups that start from one row and before
// another, counted from 0. It comes before they are read.
func (f *File) KeepRows(from, to int64) {
	var kept []rowGroup
	var row int64
	for _, group := range f.groups {
		if from <= row && row < to {
			kept = append(kept, group)
		}
		row += group.Rows
	}
	f.groups = kept
}

// Chunk is where the pages of one column lie in one row group.
type Chunk struct {
	Start, End int64
	Group      int
}

// Chunks returns all that the columns so far will read, unless the footer is wrong.
func (f *File) Chunks() (chunks []Chunk) {
	for i, group := range f.groups {
		for _, leaf := range f.opened {
			pages := group.Chunks[leaf].Pages
			if start := pages.start(); start >= 0 && pages.Bytes > 0 && pages.Bytes <= f.size-start {
				chunks = append(chunks, Chunk{start, start + pages.Bytes, i})
			}
		}
	}
	return chunks
}

// Leaves returns the columns, in the order of the schema.
func (f *File) Leaves() []Leaf { return f.leaves }

func (f *File) addLeaves(column *parquet.Column, path string) {
	if column.Leaf() {
		_, isJSON := logicalType(column.Type()).(*format.JsonType)
		f.leaves = append(f.leaves, Leaf{Path: path, IsText: isText(column.Type()), IsJSON: isJSON, column: column})
		return
	}
	children := column.Columns()
	if len(children) == 1 && children[0].Repeated() && isCollection(column.Type()) {
		element := children[0]
		// Old writers repeat the element itself, under one of two names; all others wrap it once more.
		isBare := element.Name() == "array" || element.Name() == column.Name()+"_tuple"
		if wrapped := element.Columns(); len(wrapped) == 1 && !isBare {
			element = wrapped[0]
		}
		first := len(f.leaves)
		f.addLeaves(element, path)
		for i := first; i < len(f.leaves); i++ {
			if leaf := &f.leaves[i]; leaf.column.Depth() == element.Depth()+1 && !leaf.column.Repeated() {
				leaf.entry = element
				leaf.inMap = isMap(column.Type())
			}
		}
		return
	}
	_, isVariant := logicalType(column.Type()).(*format.VariantType)
	for _, child := range children {
		f.addLeaves(child, path+"."+child.Name())
		if isVariant && child.Leaf() && child.Name() != "typed_value" {
			f.leaves[len(f.leaves)-1].isVariant = true
		}
	}
}

func isCollection(t parquet.Type) bool {
	_, isList := logicalType(t).(*format.ListType)
	converted := t.ConvertedType()
	return isList || converted != nil && *converted == deprecated.List || isMap(t)
}

func isMap(t parquet.Type) bool {
	_, is := logicalType(t).(*format.MapType)
	converted := t.ConvertedType()
	return is || converted != nil && *converted == deprecated.Map
}
