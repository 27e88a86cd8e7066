package parquetscan

import (
	"errors"
	"fmt"
	"io"
)

// Value is one value as text. A null has none.
type Value struct {
	Text []byte
	// Defined is clear for a null, and for a list with no members.
	Defined bool
	// Lasting text is valid until the column's next row; other text, only until
	// its next value.
	Lasting bool
}

// Column reads one leaf through all row groups, one page at a time.
type Column struct {
	file    *File
	leaf    Leaf
	spell   speller // nil for text
	defined byte    // the definition level of an entry that is no null
	scratch []byte

	nextGroup int
	rowsLeft  int64 // in the row group
	page      pageReader
	entry     int // the next of the page
	value     int // the next of the page, which holds none for a null
}

// Column starts reading a leaf. It fails if the leaf's type has no spelling.
func (f *File) Column(leaf Leaf) (*Column, error) {
	spell, ok := spellerFor(leaf.column.Type())
	switch {
	case leaf.isVariant:
		return nil, fmt.Errorf("the column %q is part of a variant, which is not read as text", leaf.Path)
	case !ok:
		return nil, fmt.Errorf("the column %q has the type %s, which is not read as text", leaf.Path, leaf.column.Type())
	}
	f.opened = append(f.opened, leaf.column.Index())
	return &Column{
		file: f, leaf: leaf, spell: spell, defined: byte(leaf.column.MaxDefinitionLevel()),
		page: pageReader{file: f, column: leaf.column},
	}, nil
}

// Next returns the next value, and reports whether its row has more.
func (c *Column) Next() (value Value, more bool, err error) {
	page := &c.page
	if c.entry == page.entries {
		if err := c.nextPage(); errors.Is(err, io.EOF) {
			return value, false, damaged(fmt.Errorf("the column %q ends early", c.leaf.Path))
		} else if err != nil {
			return value, false, err
		}
	}
	entry := c.entry
	c.entry++
	if c.defined == 0 || page.definitions[entry] == c.defined {
		value.Text = c.nextText()
		value.Defined = true
	}
	if len(page.repetitions) == 0 {
		c.rowsLeft--
		value.Lasting = true
		return value, false, nil
	}
	if page.repetitions[entry] == 0 {
		c.rowsLeft--
	}

	// Only the entry after this one tells whether the row goes on, and getting it
	// may overwrite this one's page.
	if c.entry == page.entries {
		c.scratch = append(c.scratch[:0], value.Text...)
		value.Text = c.scratch
		if err := c.nextPage(); errors.Is(err, io.EOF) {
			return value, false, nil
		} else if err != nil {
			return value, false, err
		}
	}
	return value, page.repetitions[c.entry] > 0, nil
}

func (c *Column) nextText() []byte {
	values, i := c.page.locate(c.value)
	c.value++
	if c.spell == nil {
		return values.bytes(i)
	}
	c.scratch = c.spell(c.scratch[:0], values.at(i))
	return c.scratch
}

// nextPage moves to the next page that has entries, or returns io.EOF after the last.
func (c *Column) nextPage() (err error) {
	defer catchDamage(&err)
	c.entry = 0
	c.value = 0
	c.page.entries = 0
	for c.page.entries == 0 && err == nil {
		// Early writers in Java gave a chunk's size without its dictionary's header.
		if c.page.offset >= c.page.end && (c.page.entriesLeft <= 0 || c.rowsLeft <= 0) {
			err = c.nextChunk()
		} else if err = c.page.next(); err != nil {
			return c.explain(err)
		}
	}
	return err
}

func (c *Column) nextChunk() error {
	if c.rowsLeft != 0 {
		return damaged(fmt.Errorf("the column %q does not have as many rows as its row group", c.leaf.Path))
	}
	if c.nextGroup == len(c.file.groups) {
		return io.EOF
	}
	group := &c.file.groups[c.nextGroup]
	c.nextGroup++
	c.rowsLeft = group.Rows
	return c.page.startChunk(&group.Chunks[c.leaf.column.Index()])
}

func (c *Column) explain(err error) error {
	switch {
	case errors.Is(err, ErrPageTooLarge):
		return fmt.Errorf("%w in the column %q", err, c.leaf.Path)
	case !isDamage(err):
		return err
	}
	return damaged(fmt.Errorf("a page of %q: %w", c.leaf.Path, err))
}
