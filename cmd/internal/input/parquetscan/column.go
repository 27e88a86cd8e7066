package parquetscan

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

const batchValues = 256

// ErrPageTooLarge means that a page would take more memory than a document may.
var ErrPageTooLarge = errors.New("a page is too large")

// Value is one value as text. A null has none.
type Value struct {
	Text []byte
	// Lasting text is valid until the column's next row; other text, only until
	// its next value.
	Lasting bool
}

// Column reads one leaf through all row groups, one page at a time.
type Column struct {
	file     *File
	leaf     Leaf
	spell    speller // nil for text
	repeated bool
	scratch  []byte
	trial    []byte

	nextGroup int
	rowsLeft  int64 // in the row group
	pages     parquet.Pages
	page      parquet.Page
	values    parquet.ValueReader
	storage   [batchValues]parquet.Value
	batch     []parquet.Value
}

// Column starts reading a leaf. It fails if the leaf's type has no spelling.
func (f *File) Column(leaf Leaf) (*Column, error) {
	spell, ok := spellerFor(leaf.column.Type())
	if !ok {
		return nil, fmt.Errorf("the column %q has the type %s, which is not read as text", leaf.Path, leaf.column.Type())
	}
	return &Column{file: f, leaf: leaf, spell: spell, repeated: leaf.column.MaxRepetitionLevel() > 0}, nil
}

// Next returns the next value, and reports whether its row has more.
func (c *Column) Next() (value Value, more bool, err error) {
	if len(c.batch) == 0 {
		if err := c.refill(); errors.Is(err, io.EOF) {
			return value, false, damaged(fmt.Errorf("the column %q ends early", c.leaf.Path))
		} else if err != nil {
			return value, false, err
		}
	}
	next := c.batch[0]
	c.batch = c.batch[1:]
	if next.RepetitionLevel() == 0 {
		c.rowsLeft--
	}
	switch {
	case next.IsNull():
	case c.spell == nil:
		value.Text = next.ByteArray()
	default:
		c.scratch = c.spell(c.scratch[:0], next)
		value.Text = c.scratch
	}
	if !c.repeated {
		value.Lasting = true
		return value, false, nil
	}

	// Only the value after this one tells whether the row goes on, and getting it
	// may release this one's page.
	if len(c.batch) == 0 {
		c.scratch = append(c.scratch[:0], value.Text...)
		value.Text = c.scratch
		if err := c.refill(); err != nil && !errors.Is(err, io.EOF) {
			return value, false, err
		}
	}
	return value, len(c.batch) > 0 && c.batch[0].RepetitionLevel() > 0, nil
}

// refill reads the next batch of values, or returns io.EOF after the last.
func (c *Column) refill() (err error) {
	defer catchDamage(&err)
	for {
		if c.values != nil {
			n, err := c.values.ReadValues(c.storage[:])
			if err != nil && !errors.Is(err, io.EOF) {
				return damaged(err)
			}
			c.batch = c.storage[:n]
			if n > 0 {
				return nil
			}
		}
		if err := c.nextPage(); err != nil {
			return err
		}
	}
}

func (c *Column) nextPage() error {
	c.releasePage()
	for {
		if c.pages != nil {
			page, err := c.pages.ReadPage()
			if err == nil {
				c.page = page
				c.values = page.Values()
				return nil
			}
			if !errors.Is(err, io.EOF) {
				return damaged(err)
			}
			c.Close()
		}
		if c.rowsLeft != 0 {
			return damaged(fmt.Errorf("the column %q does not have as many rows as its row group", c.leaf.Path))
		}
		groups := c.file.file.RowGroups()
		if c.nextGroup == len(groups) {
			return io.EOF
		}
		index := c.leaf.column.Index()
		if err := c.checkPageSizes(&c.file.file.Metadata().RowGroups[c.nextGroup].Columns[index].MetaData); err != nil {
			return err
		}
		group := groups[c.nextGroup]
		c.pages = group.ColumnChunks()[index].Pages()
		c.rowsLeft = group.NumRows()
		c.nextGroup++
	}
}

// checkPageSizes reads the page headers of a chunk before the library does, which
// allocates whatever they claim.
func (c *Column) checkPageSizes(chunk *format.ColumnMetaData) error {
	const widestValue = 8 // a page is decoded to numbers or offsets of up to this size
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	const usualHeaderBytes = 512
	buffered := bufio.NewReaderSize(nil, usualHeaderBytes)
	end := start + chunk.TotalCompressedSize
	for offset := start; offset < end; {
		header, size, err := readPageHeader(io.NewSectionReader(c.file.source, offset, end-offset), buffered)
		if err != nil {
			return damaged(fmt.Errorf("a page header of %q: %w", c.leaf.Path, err))
		}
		body := offset + size
		offset = body + int64(header.CompressedPageSize)
		if header.CompressedPageSize < 0 || offset > min(end, c.file.file.Size()) {
			return damaged(fmt.Errorf("a page of %q runs past the end of its column", c.leaf.Path))
		}
		values := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues)
		if max(int64(header.UncompressedPageSize), widestValue*int64(values)) > int64(c.file.maxPageBytes) {
			return fmt.Errorf("%w in the column %q", ErrPageTooLarge, c.leaf.Path)
		}
		if chunk.Codec == format.Lz4Raw {
			if err := c.checkLZ4(&header, body); err != nil {
				return damaged(fmt.Errorf("a page of %q: %w", c.leaf.Path, err))
			}
		}
	}
	return nil
}

func (c *Column) releasePage() {
	if c.page != nil {
		parquet.Release(c.page)
	}
	c.page = nil
	c.values = nil
	c.batch = nil
}

// Close releases the column's buffers.
func (c *Column) Close() {
	c.releasePage()
	if c.pages != nil {
		_ = c.pages.Close() // only returns buffers
		c.pages = nil
	}
}
