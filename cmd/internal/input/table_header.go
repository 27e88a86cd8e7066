package input

import (
	"slices"
	"strings"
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
	return strings.Count(cell, " ") >= maxWords || isLiteral([]byte(cell))
}
