package input

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/csvscan"
)

const usualDelimiters = ",;\t|"

// sampleRow is a row from the start of a table that is not empty.
type sampleRow struct {
	cells     []string // without the spaces around them
	filled    int      // cells that are not empty
	line      int64
	end       int // the offset of the next row
	endLine   int64
	afterGap  bool // an empty row precedes it
	hasQuoted bool // quotes enclose one of its several cells
	allPadded bool // a space follows each delimiter
}

// tableLayout is one way to read the start of a table.
type tableLayout struct {
	dialect csvscan.Dialect
	titles  []sampleRow
	header  sampleRow
	given   bool // the header is the user's, and takes no room in the file
	rows    []sampleRow
	matches int     // names asked for that the header holds
	fit     float64 // the share of rows that are as wide as the header
}

// top returns the table's first row in the file.
func (l *tableLayout) top() sampleRow {
	if l.given {
		return l.rows[0]
	}
	return l.header
}

// separatorLine is how Excel is told the delimiter.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^\r\n"\x{80}-\x{10ffff}])"?[,;\t]*(\r\n|\r|\n)`)

// tableHead is the start of a table, and what is known of it beforehand.
type tableHead struct {
	data   []byte
	whole  bool
	format string
	Options
}

// layout finds the delimiter and the header. It returns nil if no row has text.
// If several layouts are equally likely, it returns one of them and an error.
func (h tableHead) layout() (*tableLayout, error) {
	delimiter, _ := parseDelimiter(h.Delimiter) // Check has accepted it
	start := 0
	if match := separatorLine.FindSubmatch(h.data); match != nil {
		delimiter = cmp.Or(delimiter, match[1][0])
		start = len(match[0])
	}
	if delimiter != 0 {
		return h.tryDelimiter(delimiter, start), nil
	}

	if len(h.Header) > 0 {
		return h.headlessLayout()
	}

	usual := byte(',')
	if h.format == FormatTSV {
		usual = '\t'
	}
	var candidates []*tableLayout
	for _, delimiter := range []byte(usualDelimiters) {
		l := h.tryDelimiter(delimiter, 0)
		switch {
		case l == nil || len(l.header.cells) < 2:
		case !l.splitsOneColumn():
			candidates = append(candidates, l)
		case delimiter == usual:
			usual = noDelimiter
		}
	}
	if single := h.tryDelimiter(noDelimiter, 0); single != nil && single.matches > 0 &&
		!slices.ContainsFunc(candidates, func(l *tableLayout) bool { return l.matches >= single.matches }) {
		return single, nil
	}
	if len(candidates) == 0 {
		return h.tryDelimiter(usual, 0), nil
	}
	best := slices.MinFunc(candidates, compareLayouts)
	tied := slices.DeleteFunc(candidates, func(l *tableLayout) bool { return compareLayouts(best, l) != 0 })
	for _, l := range tied {
		if len(tied) == 1 || h.format == FormatTSV && l.dialect.Delimiter == usual {
			return l, nil
		}
	}
	return best, errTie(tied)
}

// headlessLayout finds the delimiter of a table whose header is given. How many
// names that has is no evidence: a wrong count must fail, not find a delimiter
// that suits it in the punctuation of the text.
func (h tableHead) headlessLayout() (*tableLayout, error) {
	switch {
	case h.format == FormatTSV:
		return h.tryDelimiter('\t', 0), nil
	case len(h.Header) == 1:
		return h.tryDelimiter(noDelimiter, 0), nil
	}
	var possible, likely []*tableLayout
	for _, delimiter := range []byte(usualDelimiters) {
		l := h.tryDelimiter(delimiter, 0)
		if l == nil || !l.splitsMostRows() {
			continue
		}
		possible = append(possible, l)
		if delimiter == '\t' || slices.ContainsFunc(l.rows, func(row sampleRow) bool { return row.hasQuoted }) {
			likely = append(likely, l)
		}
	}
	if len(likely) == 0 {
		likely = possible
	}
	switch len(likely) {
	case 0:
		return h.tryDelimiter(',', 0), nil
	case 1:
		return likely[0], nil
	}
	return likely[0], errTie(likely)
}

func (l *tableLayout) splitsMostRows() bool {
	split := 0
	for _, row := range l.rows {
		if len(row.cells) > 1 {
			split++
		}
	}
	return 2*split >= len(l.rows)
}

func errTie(tied []*tableLayout) error {
	return fmt.Errorf("both %q and %q could separate the fields; choose with --delimiter",
		tied[0].dialect.Delimiter, tied[1].dialect.Delimiter)
}

// compareLayouts sorts the more likely layout first.
func compareLayouts(a, b *tableLayout) int {
	return cmp.Or(cmp.Compare(b.matches, a.matches), cmp.Compare(b.fit, a.fit), cmp.Compare(len(a.titles), len(b.titles)))
}

func (h tableHead) tryDelimiter(delimiter byte, start int) *tableLayout {
	dialect := csvscan.Dialect{Delimiter: delimiter}
	switch {
	case h.Quotes == QuotesNone:
		dialect.Quoting = csvscan.Unquoted
	case h.Quotes == QuotesAuto && delimiter == '\t':
		dialect.Quoting = csvscan.MaybeQuoted // many programs that write tabs never quote
	}
	if h.Escapes == EscapesBackslash {
		dialect = dialect.WithEscapes(h.data[start:])
	}
	l := h.tryDialect(dialect, start)
	if l != nil && l.top().allPadded {
		dialect.Padded = true
		return h.tryDialect(dialect, start)
	}
	return l
}

func (h tableHead) tryDialect(dialect csvscan.Dialect, start int) *tableLayout {
	rows := h.sampleRows(dialect, start)
	if len(rows) == 0 {
		return nil
	}
	var l *tableLayout
	if len(h.Header) > 0 {
		header := sampleRow{cells: h.Header, line: rows[0].line, end: start, endLine: lineAt(start)}
		l = &tableLayout{dialect: dialect, header: header, given: true, rows: rows}
	} else {
		header, matches := h.findHeader(rows)
		l = &tableLayout{dialect: dialect, titles: rows[:header], header: rows[header], rows: rows[header+1:], matches: matches}
	}
	fitting := 0
	for _, row := range l.rows {
		if usedWidth(row.cells) <= len(l.header.cells) && len(row.cells) >= usedWidth(l.header.cells) {
			fitting++
		}
	}
	l.fit = float64(fitting+1) / float64(len(l.rows)+1)
	return l
}

// lineAt numbers the line at which a table starts, below Excel's sep= line or not.
func lineAt(start int) int64 { return int64(1 + min(start, 1)) }

func (h tableHead) sampleRows(dialect csvscan.Dialect, offset int) (rows []sampleRow) {
	scanner := csvscan.Scanner{Dialect: dialect}
	data := bytes.Clone(h.data) // taking a field's text overwrites it
	line := lineAt(offset)
	afterGap := false
	for offset < len(data) && len(rows) <= sampleRecords {
		length, err := scanner.Scan(data[offset:], h.whole)
		if err != nil {
			break
		}
		offset += length
		row := sampleRow{line: line, end: offset, endLine: line + int64(scanner.Lines), afterGap: afterGap}
		row.allPadded = len(scanner.Fields) > 1 && bytes.HasPrefix(scanner.Fields[1].Raw, []byte{' '})
		for i := range scanner.Fields {
			field := &scanner.Fields[i]
			if i > 0 && len(field.Raw) > 0 && (field.Quoted || field.Raw[0] != ' ') {
				row.allPadded = false
			}
			row.hasQuoted = row.hasQuoted || field.Quoted && len(scanner.Fields) > 1
			cell := strings.TrimSpace(strings.TrimPrefix(string(field.Text()), "\ufeff")) // a mark that was saved twice
			row.cells = append(row.cells, cell)
			if cell != "" {
				row.filled++
			}
		}
		line = row.endLine
		afterGap = row.filled == 0
		if row.filled > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// usedWidth counts the cells up to the last one that is not empty.
func usedWidth(cells []string) int {
	width := len(cells)
	for width > 0 && cells[width-1] == "" {
		width--
	}
	return width
}

// nearFit is the share of rows that must fit the header of a table with no title.
const nearFit = 0.9

// holdsTable reports whether text whose name does not tell is a table, because its
// header holds a name that was asked for. If it only looks like one, it warns.
func (r *Reader) holdsTable(head []byte, whole bool) bool {
	if separatorLine.Match(head) {
		return true
	}
	l, err := tableHead{head, whole, FormatCSV, r.options}.layout()
	wantsFields := r.options.checkPlainText(FormatLines) != nil
	switch {
	case err != nil || l == nil:
		return err != nil && wantsFields
	case wantsFields:
		return l.matches > 0 || len(l.header.cells) > 1 && l.fit == 1
	case l.matches > 0 && len(l.header.cells) == 1 && l.header.line == 1:
		return true
	case len(l.header.cells) < 2 || l.fit < 1 && (l.fit < nearFit || len(l.titles) > 0):
		return false
	case l.matches > 0:
		return true
	}
	if len(r.options.Columns) == 0 && len(l.rows) > 1 && !slices.ContainsFunc(l.header.cells, isUnlikeName) {
		r.warn(layoutGuess, r.at, "read as plain lines, though it looks like a table; --input-format csv or lines settles it")
	}
	return false
}
