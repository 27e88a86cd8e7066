// Package markdown writes a report.
package markdown

import (
	"fmt"
	"strings"
)

// A Page is Markdown that grows at its end.
type Page struct{ strings.Builder }

// Paragraph formats as fmt.Printf does.
func (md *Page) Paragraph(format string, args ...any) {
	if md.Len() > 0 {
		md.WriteString("\n")
	}
	fmt.Fprintf(md, format+"\n", args...)
}

// Table takes the first row as the header.
func (md *Page) Table(rows [][]string) {
	var lines []string
	for i, row := range rows {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
		if i == 0 {
			lines = append(lines, "|"+strings.Repeat(" --- |", len(row)))
		}
	}
	md.Paragraph("%s", strings.Join(lines, "\n"))
}

// Section writes a table under a heading, unless the table is empty.
func (md *Page) Section(heading string, rows [][]string) {
	if len(rows) > 1 {
		md.Paragraph("### %s", heading)
		md.Table(rows)
	}
}
