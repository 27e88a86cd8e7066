//go:build linux

package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

const leastMiB = 16

// A table has a row for each corpus in each format, and a column for each budget.
type table struct {
	title      string
	flags      []string
	formats    []string
	budgetsMiB []int64
}

var allTables = map[string]table{
	"plain": {
		title:      "Without positions",
		formats:    []string{"compact", "infino"},
		budgetsMiB: []int64{32, 64, 256},
	},
	"positions": {
		title:      "With positions",
		flags:      []string{"--positions"},
		formats:    []string{"compact"}, // the infino format has none
		budgetsMiB: []int64{leastMiB, 64, 256},
	},
	"stored": {
		title:      "With stored text",
		flags:      []string{"--store"},
		formats:    []string{"compact"},
		budgetsMiB: []int64{leastMiB, 64, 256},
	},
}

// chooseTables returns the tables that a list with commas names, in its order.
func chooseTables(names string) ([]table, error) {
	var chosen []table
	for name := range strings.SplitSeq(names, ",") {
		t, ok := allTables[name]
		if !ok {
			return nil, fmt.Errorf("-tables: %q is none of plain, positions and stored", name)
		}
		chosen = append(chosen, t)
	}
	return chosen, nil
}

// print measures as it prints, and goes on after a build that fails a check.
func (t table) print(inputs []input, work string) (failures error) {
	t.printHeader()
	defer fmt.Println()
	for _, in := range inputs {
		path, largest, err := in.prepare(*folder)
		if err != nil {
			return errors.Join(failures, err)
		}
		for _, format := range t.formats {
			b := build{input: path, format: format, flags: t.flags, output: filepath.Join(work, "out.fts")}
			fmt.Printf("| %s | %s |", in.name, format)
			failures = errors.Join(failures, b.printRow(t.budgetsMiB, largest))
		}
	}
	return failures
}

func (t table) printHeader() {
	fmt.Printf("%s: peak RSS in MiB, of the most allowed, and wall time.\n\n| corpus | format |", t.title)
	for _, budget := range t.budgetsMiB {
		fmt.Printf(" %d MiB |", budget)
	}
	fmt.Printf("\n| --- | --- |%s\n", strings.Repeat(" ---: |", len(t.budgetsMiB)))
}
