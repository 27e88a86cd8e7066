package input

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/parquetscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/remote"
	"github.com/ftsblob/ftsblob/cmd/internal/input/weights"
)

// parquetParser makes a record of each row, and reads only the columns it needs.
type parquetParser struct {
	*Reader
	file     *parquetscan.File
	fields   []*field              // those that are wanted
	columns  []*parquetscan.Column // one for each of them
	json     []*jsonColumn         // likewise, and nil unless the column holds JSON
	weights  *weights.Map          // nil without that field
	from, to int64                 // the rows to read, counted from 0
	size     int64
	reported int64 // how much of size is counted as read
}

func newParquetParser(r *Reader, in *openInput) (parser, error) {
	if err := r.options.refuseHeader("Parquet"); err != nil {
		return nil, err
	}
	// Progress goes by rows from here on, so what was read to tell the format is no part of it.
	p := &parquetParser{Reader: r, size: in.size, reported: in.stream.BytesRead()}
	file, err := r.openForSeeking(in)
	if err != nil {
		return nil, err
	}
	if p.file, err = parquetscan.Open(file, in.size, r.options.MaxDocumentBytes); err != nil {
		return nil, err
	}
	p.to = p.file.Rows()
	if in.piece.isStretch() {
		p.from, p.to = in.piece.From, in.piece.To
		p.file.KeepRows(p.from, p.to)
		p.at.row = p.from
		p.size = in.piece.Bytes
	}
	err = p.chooseColumns()
	if ranges, ok := file.(*remote.Ranges); ok {
		ranges.Expect(p.file.Chunks(), r.options.Memory/fetchShare)
	}
	return p, err
}

func (r *Reader) openForSeeking(in *openInput) (io.ReaderAt, error) {
	switch {
	case in.stream.Codec() != "":
		return nil, fmt.Errorf("a Parquet file is read from its end, so it cannot be %s as a whole; decompress it first", in.stream.Codec())
	case in.size < 0:
		return nil, errors.New("a Parquet file is read from its end, so it cannot come through a pipe; give its path")
	case in.path == stdinPath:
		return r.options.Stdin.(*os.File), nil // nothing else has a size
	case in.remote != nil:
		ranges := in.remote.Ranges()
		in.closeParser = ranges.Close
		_, err := in.remote.Seek(0, io.SeekStart) // which ends the request for its start
		return ranges, err
	}
	file, err := os.Open(in.path)
	if err != nil {
		return nil, err
	}
	in.closeParser = func() { _ = file.Close() }
	return file, nil
}

func (p *parquetParser) chooseColumns() error {
	leaves := p.file.Leaves()
	var names []string
	for _, leaf := range leaves {
		names = append(names, leaf.Path)
	}
	var present []string
	var ofWeights []parquetscan.Leaf
	for i, name := range respell(names, p.options.names()) {
		if p.options.Weights != "" && within(name, p.options.Weights) {
			ofWeights = append(ofWeights, leaves[i])
			ofWeights[len(ofWeights)-1].Path = name
			continue
		}
		f := p.schema.field(name)
		if p.schema.awaitsText(f) {
			if !leaves[i].IsText && !f.takesNumbers {
				f.skipped = true
			} else if err := p.schema.addColumn(f); err != nil {
				return err
			}
		}
		present = append(present, name)
		var json *jsonColumn
		var inside []string
		if leaves[i].IsJSON {
			if within(p.options.Weights, name) {
				return fmt.Errorf("--weights names a field inside the JSON of the column %q; it must be a column of its own", name)
			}
			json = newJSONColumn(p.Reader, f)
			inside = slices.DeleteFunc(slices.Clone(p.options.names()), func(asked string) bool { return !within(asked, name) })
			present = append(present, inside...)
		}
		if !f.wanted() && len(inside) == 0 {
			continue
		}
		column, err := p.file.Column(leaves[i])
		if err != nil {
			return fmt.Errorf("%w; leave it out of --columns", err)
		}
		p.fields = append(p.fields, f)
		p.columns = append(p.columns, column)
		p.json = append(p.json, json)
	}
	if len(ofWeights) > 0 {
		present = append(present, p.schema.field(p.options.Weights).name)
		var err error
		if p.weights, err = weights.OpenMap(p.file, p.options.Weights, ofWeights); err != nil {
			return err
		}
	}
	return p.checkNames(present)
}

func (p *parquetParser) next() error {
	const rowsPerReport = 256
	if p.at.row >= p.to {
		p.reportProgress(p.size)
		return io.EOF
	}
	p.at.row++
	if p.at.row%rowsPerReport == 0 {
		p.reportProgress(int64(float64(p.size) * float64(p.at.row-p.from) / float64(p.to-p.from)))
	}
	p.record.reset(len(p.schema.columns))
	size := 0
	for i, column := range p.columns {
		for more := true; more; {
			var value parquetscan.Value
			var err error
			value, more, err = column.Next()
			if err != nil {
				return p.explain(err)
			}
			size = min(size+len(value.Text), p.options.MaxDocumentBytes+1)
			switch {
			case !value.Defined, size > p.options.MaxDocumentBytes:
			case len(value.Text) == 0:
				p.record.addEmpty(p.fields[i])
			case p.json[i] != nil:
				p.json[i].add(value.Text)
			case value.Lasting:
				p.record.add(p.fields[i], value.Text)
			default:
				p.record.addCopy(p.fields[i], value.Text)
			}
		}
	}
	if p.record.weights != nil {
		p.record.weights.Reset()
	}
	if p.weights != nil {
		textBytes, err := p.weights.ReadRow(p.record.weights, p.options.MaxDocumentBytes)
		if err != nil {
			return p.explain(err)
		}
		size += textBytes
	}
	if size > p.options.MaxDocumentBytes {
		return badRecord{p.errTooLong()}
	}
	return p.checkRecord()
}

func (p *parquetParser) explain(err error) error {
	if errors.Is(err, parquetscan.ErrPageTooLarge) {
		return fmt.Errorf("%w: %w", err, p.errTooLong())
	}
	return err
}

func (p *parquetParser) reportProgress(read int64) {
	if read > p.reported {
		p.bytesRead.Add(read - p.reported)
		p.reported = read
	}
}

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
