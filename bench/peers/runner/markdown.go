package main

import (
	"fmt"
	"strings"
)

type markdown struct{ strings.Builder }

func (md *markdown) paragraph(format string, args ...any) {
	if md.Len() > 0 {
		md.WriteString("\n")
	}
	fmt.Fprintf(md, format+"\n", args...)
}

// table takes the first row as the header.
func (md *markdown) table(rows [][]string) {
	var lines []string
	for i, row := range rows {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
		if i == 0 {
			lines = append(lines, "|"+strings.Repeat(" --- |", len(row)))
		}
	}
	md.paragraph("%s", strings.Join(lines, "\n"))
}

// section writes a table under a heading, unless the table is empty.
func (md *markdown) section(heading string, rows [][]string) {
	if len(rows) > 1 {
		md.paragraph("### %s", heading)
		md.table(rows)
	}
}
