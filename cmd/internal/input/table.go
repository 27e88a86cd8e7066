package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/input/csvscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// tableParser makes a record of each row below the header of a CSV or TSV file.
type tableParser struct {
	*Reader
	scanner csvscan.Scanner
	header  []string
	fields  []*field // by position
	line    int64
	// clues are gathered while it is open whether the table has escapes.
	clues *csvscan.Clues
	// plainBytes is how far the text from the next row on is known to have no backslash.
	plainBytes int
	// afterEscapedEnd is the line below the last row that ended in a backslash.
	afterEscapedEnd int64
}

func newTableParser(r *Reader, format string) (parser, error) {
	if err := r.options.refuseWeights("a table"); err != nil {
		return nil, err
	}
	head, whole, err := r.window.Head(sampleBytes)
	if err != nil {
		return nil, err
	}
	layout, err := tableHead{head, whole, format, r.options}.layout()
	if layout == nil {
		if whole && len(bytes.Trim(separatorLine.ReplaceAll(head, nil), " \t\r\n,;|")) == 0 {
			return nil, nil
		}
		return nil, fmt.Errorf("no header row ends within the limit of %d KiB; check its quotes, --quotes and --input-format", sampleBytes/humanize.KiByte)
	}
	r.at.line = layout.header.line
	if err != nil {
		return nil, err
	}
	if !layout.given {
		r.warnOfHeader(layout)
	}
	r.window.Discard(layout.header.end)
	p := &tableParser{Reader: r, scanner: csvscan.Scanner{Dialect: layout.dialect}, line: layout.header.endLine}
	if r.options.Escapes == "" {
		p.clues = new(csvscan.Clues)
	}
	return p, p.useHeader(layout)
}

// warnOfHeader says so if the row that was taken as the header may be another thing.
func (r *Reader) warnOfHeader(l *tableLayout) {
	if len(l.titles) > 0 {
		r.warn(layoutGuess, r.at, "this is taken as the header, and the lines above it as a title; if not, name the header's fields with --columns")
	} else if l.matches == 0 && len(l.rows) > 1 && startsWithOnlyGap(l.rows) && l.rows[0].couldBeHeader() {
		r.warn(layoutGuess, r.at, "this is taken as the header, though it may be a title above one on line %d; --columns settles it", l.rows[0].line)
	}
	if l.matches == 0 && l.headerLooksLikeData() {
		r.warn(layoutGuess, r.at, "this is taken as the header, though it looks like data; if it is, name the fields with --header")
	}
}

// useHeader finds the field of each position, and the columns among them.
func (p *tableParser) useHeader(layout *tableLayout) error {
	p.header = layout.header.cells[:usedWidth(layout.header.cells)]
	p.scanner.Width = len(layout.header.cells)
	for i, name := range respell(p.header, p.options.names()) {
		hasValues, hasText := layout.describe(i)
		if name == "" && i > 0 && hasValues && !p.schema.asked {
			return fmt.Errorf("field %d of the header has no name, but there are values below it; name it, or choose fields with --columns", i+1)
		}
		switch folded := foldName(name); {
		case name == "":
			name = fmt.Sprintf("column_%d", i+1)
		case !p.schema.asked && folded != foldName(p.options.ID):
			name = folded // so that the header's case does not change the blob
		}
		f := p.schema.field(name)
		p.fields = append(p.fields, f)
		if p.schema.awaitsText(f) && (hasText || f.takesNumbers || !hasValues && p.header[i] != "") {
			if err := p.schema.addColumn(f); err != nil {
				return err
			}
		}
	}
	err := p.checkNames(namesOf(p.fields))
	if err != nil && !layout.given && layout.matches == 0 {
		return fmt.Errorf("%w; if the table has no header row, name its fields with --header", err)
	}
	return err
}

// describe tells what the first rows hold at a position.
func (l *tableLayout) describe(position int) (hasValues, hasText bool) {
	for _, row := range l.rows {
		if position < len(row.cells) && row.cells[position] != "" {
			hasValues = true
			hasText = hasText || !csvscan.IsLiteral([]byte(row.cells[position]))
		}
	}
	return hasValues, hasText
}

func (p *tableParser) next() error {
	for {
		raw, err := p.scan()
		if err != nil {
			if errors.Is(err, io.EOF) {
				p.warnOfControlEscapes()
			}
			return err
		}
		if p.clues != nil && p.hasBackslash(raw) {
			p.observeEscapes(raw)
		}
		if p.isFork && p.hasLoneCR(raw) {
			return errUnusual // a chunk's lines are counted as LFs
		}
		if p.isEmptyRow() || p.scanner.EndsData() {
			p.stats.EmptyRows++
			continue
		}
		if p.scanner.Lines > 1 && p.scanner.Quoting == csvscan.MaybeQuoted && p.eachLineIsARow(raw) {
			return fmt.Errorf("these %d lines are one row if quotes enclose fields, and as many rows if they do not; choose with --quotes double or --quotes none",
				p.scanner.Lines)
		}
		if err := p.checkRow(raw); err != nil {
			return badRecord{p.blameEscapes(err, raw)}
		}
		return p.complete()
	}
}

func (p *tableParser) hasLoneCR(raw []byte) bool {
	return raw[len(raw)-1] != '\n' || p.scanner.Lines > 1 && bytes.Count(raw, []byte{'\n'}) != p.scanner.Lines
}

// atLineStart is false among the first records, which are also looked at for other things.
// It is false too if a chunk may be longer than a document: to tell what a stray quote is,
// a fork could then look further ahead than the parser may.
func (p *tableParser) atLineStart() bool {
	return p.isFork || p.stats.Records >= sampleRecords && p.options.MaxDocumentBytes > 2*longestCopied
}

func (p *tableParser) nextLine() int64 { return p.line }

func (p *tableParser) passLines(lines int64) {
	p.line += lines
	p.plainBytes = 0
}

func (p *tableParser) fork() func(*Reader) lineWise {
	known := tableParser{scanner: csvscan.Scanner{Dialect: p.scanner.Dialect, Width: p.scanner.Width}, header: p.header}
	for _, f := range p.fields {
		known.fields = append(known.fields, new(*f))
	}
	if p.clues != nil {
		known.clues = new(*p.clues)
	}
	return func(r *Reader) lineWise {
		fork := known
		fork.Reader = r
		return &fork
	}
}

// scan splits and consumes the next row.
func (p *tableParser) scan() (raw []byte, err error) {
	for {
		p.at.line = p.line
		data := p.window.Bytes()
		if len(data) == 0 && p.window.AtEOF() {
			return nil, io.EOF
		}
		length, err := p.scanner.Scan(data, p.window.AtEOF())
		switch {
		case err == nil:
			p.window.Discard(length)
			p.line += int64(p.scanner.Lines)
			return data[:length], nil
		case errors.Is(err, csvscan.ErrOpenQuote):
			p.skipFirstLine(data)
			return nil, badRecord{p.blameEscapes(fmt.Errorf("%w; --quotes none reads quotes as text", err), data[:min(len(data), headBytes)])}
		case !errors.Is(err, csvscan.ErrIncomplete):
			return nil, err
		}
		if err := p.window.More(); errors.Is(err, stream.ErrTooLong) {
			return nil, fmt.Errorf("%w; or a quote is not closed, and --quotes none reads it as text", p.errTooLong())
		} else if err != nil {
			return nil, err
		}
	}
}

// skipFirstLine gives up on the line that starts data, which holds all of it.
func (p *tableParser) skipFirstLine(data []byte) {
	length := len(data)
	if end := indexLineEnd(data); end >= 0 {
		length = end + 1
		if bytes.HasPrefix(data[end:], []byte("\r\n")) {
			length++
		}
	}
	p.window.Discard(length)
	p.line++
	p.plainBytes = 0
}

// isEmptyRow is false for a row of quoted empty fields, which was written on purpose.
func (p *tableParser) isEmptyRow() bool {
	for i := range p.scanner.Fields {
		if cell := &p.scanner.Fields[i]; cell.Quoted || !isBlank(cell.Raw) {
			return false
		}
	}
	return true
}

func isBlank(text []byte) bool {
	return len(text) == 0 || text[0] <= ' ' && len(bytes.TrimSpace(text)) == 0
}

func (p *tableParser) checkRow(raw []byte) error {
	cells := p.scanner.Fields
	if len(raw) > p.options.MaxDocumentBytes && len(bytes.TrimRight(raw, "\r\n")) > p.options.MaxDocumentBytes {
		return p.errTooLong()
	}
	for len(cells) > len(p.fields) && isBlank(cells[len(cells)-1].Raw) {
		cells = cells[:len(cells)-1]
	}
	if len(cells) != len(p.fields) {
		header := "the header"
		if len(p.options.Header) > 0 {
			header = "--header"
		}
		return fmt.Errorf("split at %q, %s has %d fields and this row %d; check --delimiter and --quotes",
			p.scanner.Delimiter, header, len(p.fields), len(cells))
	}
	if p.repeatsHeader(cells) {
		p.warn(layoutGuess, p.at, "this row repeats the header, and is indexed like any other")
	}
	return nil
}

func (p *tableParser) eachLineIsARow(raw []byte) bool {
	for line := range bytes.FieldsFuncSeq(raw, func(c rune) bool { return c == '\n' || c == '\r' }) {
		if !isBlank(line) && bytes.Count(line, []byte{p.scanner.Delimiter}) < len(p.fields)-1 {
			return false
		}
	}
	return true
}

func (p *tableParser) repeatsHeader(cells []csvscan.Field) bool {
	for i, name := range p.header {
		if string(cells[i].Raw) != name {
			return false
		}
	}
	return len(p.header) > 1
}

func (p *tableParser) complete() error {
	p.record.reset(len(p.schema.columns))
	for i, f := range p.fields {
		cell := &p.scanner.Fields[i]
		if !f.wanted() {
			if p.schema.asked {
				continue
			}
			if isBlank(cell.Raw) || cell.IsNull() {
				p.skipBlank(f)
				continue
			}
			if csvscan.IsLiteral(bytes.TrimSpace(cell.Raw)) {
				p.skipLiteral(f)
				continue
			}
			if err := p.addLateColumn(f); err != nil {
				return err
			}
		}
		if p.record.keepEmpty && p.keepsLineEnds(f) {
			p.record.add(f, cell.ExactText())
		} else {
			p.record.add(f, cell.Text())
		}
	}
	p.record.ID = bytes.TrimSpace(p.record.ID)
	return p.checkRecord()
}

// keepsLineEnds is true for a field that is stored, unless that would change an id.
func (p *tableParser) keepsLineEnds(f *field) bool {
	return !f.isID && slices.ContainsFunc(f.columns, func(column int) bool { return p.options.stores(p.schema.columns[column]) })
}
