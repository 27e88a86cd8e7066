package input

import (
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
)

// jsonColumn reads a Parquet column whose values are marked as JSON. What they hold
// has the paths that it would have in a file of JSON, and is one column unless
// --columns chooses among them.
type jsonColumn struct {
	reader  *Reader
	field   *field
	scanner jsonscan.Scanner
	wrapped []byte
}

func newJSONColumn(r *Reader, f *field) *jsonColumn {
	c := &jsonColumn{reader: r, field: f}
	c.scanner.Visit = c.visit
	return c
}

func (c *jsonColumn) add(text []byte) {
	// The scanner visits only what is inside an object. With an empty key, a
	// field's path is what follows the column's name.
	c.wrapped = append(append(append(c.wrapped[:0], `{"":`...), text...), '}')
	var checker jsonscan.Scanner
	if length, err := checker.Scan(c.wrapped); err != nil || length < len(c.wrapped) {
		c.reader.record.addCopy(c.field, text) // no writer checks what it is given
		return
	}
	_, _ = c.scanner.Scan(c.wrapped) // it has just passed
}

func (c *jsonColumn) visit(key *jsonscan.Field, value jsonscan.Value) {
	f, ok := key.Tag.(*field)
	if !ok {
		f = c.field
		if s, path := c.reader.schema, c.field.name+key.Path; s.asked || s.isID(path) {
			f = s.field(path)
		}
		key.Tag = f
	}
	if value.Kind != jsonscan.Empty {
		c.reader.record.addCopy(f, value.AppendText(value.Raw[:0]))
	}
}
