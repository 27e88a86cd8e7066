package input

import (
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/csvscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/headless"
)

// maxTitleRows is how many rows that are not empty may stand above a header.
const maxTitleRows = 20

// findHeader returns the header's place among rows, and how many of the names asked
// for it holds.
func (h tableHead) findHeader(rows []sampleRow) (header, matches int) {
	for header < maxTitleRows && isTitle(rows[header], rows[header+1:]) {
		header++
	}
	matches = countNames(rows[header].cells, h.names())
	for i, row := range rows[:min(len(rows), maxTitleRows+1)] {
		// A title may be the name of a column, so it does not win a tie.
		if n := countNames(row.cells, h.names()); n > matches && (matches == 0 || i < header || rows[header].filled < row.filled) {
			header = i
			matches = n
		}
	}
	return header, matches
}

// isTitle reports whether row stands above the table that the rows below it form.
func isTitle(row sampleRow, below []sampleRow) bool {
	if len(below) == 0 {
		return false
	}
	wider := 0
	for _, other := range below {
		if other.filled > row.filled || len(other.cells) > len(row.cells) && other.filled > 1 {
			wider++
		}
	}
	next := below[0]
	switch {
	case strings.HasPrefix(row.cells[0], "#") && len(row.cells) != len(below[len(below)-1].cells):
		return true
	case row.filled == 1 && row.cells[0] != "":
		paddedToWidth := len(row.cells) > 1 && len(row.cells) == next.filled && next.couldBeHeader()
		return 2*wider > len(below) || paddedToWidth ||
			next.afterGap && next.filled > 1 || startsWithOnlyGap(below) && strings.Contains(row.cells[0], " ")
	case row.allPadded && !next.allPadded && next.couldBeHeader():
		// As in "Sales report, May", the delimiter may be punctuation.
		if next.filled > row.filled && wider == len(below) || startsWithOnlyGap(below) && strings.Contains(row.cells[0], " ") {
			return true
		}
	}
	return next.afterGap && next.filled > row.filled && row.cells[0] != ""
}

// startsWithOnlyGap reports whether an empty row sets rows apart from what is above
// them. In a table with one after every row, it does not.
func startsWithOnlyGap(rows []sampleRow) bool {
	return len(rows) > 0 && rows[0].afterGap && (len(rows) == 1 || !rows[1].afterGap)
}

func (row sampleRow) couldBeHeader() bool {
	return row.filled == usedWidth(row.cells) && !slices.ContainsFunc(row.cells, isUnlikeName)
}

func countNames(cells, names []string) (count int) {
	for _, name := range names {
		name = foldName(name)
		if slices.ContainsFunc(cells, func(cell string) bool { return foldName(cell) == name }) {
			count++
		}
	}
	return count
}

// isUnlikeName reports whether a cell of a header looks more like data.
func isUnlikeName(cell string) bool {
	const maxWords = 5
	return strings.Count(cell, " ") >= maxWords || csvscan.IsLiteral([]byte(cell))
}

// splitsOneColumn reports whether the layout takes the name of a table's only column
// for a title, and the punctuation in its values for delimiters.
func (l *tableLayout) splitsOneColumn() bool {
	if l.matches > 0 || len(l.titles) == 0 || l.header.afterGap || l.dialect.Delimiter == '\t' {
		return false
	}
	for _, title := range l.titles {
		if len(title.cells) > 1 || strings.HasPrefix(title.cells[0], "#") {
			return false
		}
	}
	const (
		maxWords = 3
		mostRows = 0.5
	)
	name := l.titles[0].cells[0]
	if len(strings.Fields(name)) > maxWords || l.header.hasQuoted || l.fit == 1 && l.namesNumbers() {
		return false
	}
	readsAsProse := l.dialect.Padded || l.fit < mostRows
	// A title has capitals or spaces. But commas in one column would be in quotes.
	isIdentifier := name == strings.ToLower(name) && !strings.Contains(name, " ")
	return readsAsProse || isIdentifier && l.dialect.Delimiter != ','
}

// namesNumbers reports whether a name stands above numbers, as only a header's does.
func (l *tableLayout) namesNumbers() bool {
	for i, name := range l.header.cells {
		if hasValues, hasText := l.describe(i); hasValues && !hasText && !csvscan.IsLiteral([]byte(name)) {
			return true
		}
	}
	return false
}

// headerLooksLikeData reports whether a cell of the header is no name, or is like
// the cells below it.
func (l *tableLayout) headerLooksLikeData() bool {
	if slices.ContainsFunc(l.header.cells, isUnlikeName) {
		return true
	}
	var below [][]string
	for position := range l.header.cells {
		below = append(below, l.valuesAt(position))
	}
	return !l.namesNumbers() && headless.IsData(l.header.cells, below)
}

// valuesAt returns what the first rows hold at a position.
func (l *tableLayout) valuesAt(position int) (values []string) {
	for _, row := range l.rows {
		if position < len(row.cells) && row.cells[position] != "" && !slices.Equal(row.cells, l.header.cells) {
			values = append(values, row.cells[position])
		}
	}
	return values
}
