// Apicheck fails if the module in the current folder breaks a recorded API.
//
//	apicheck RECORD
//
// RECORD is a file written by "apidiff -m -w". The rules are apidiff's, with one exception: a type
// may move to an internal package, if it stays in its public package as an alias and keeps its shape.
package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: apicheck RECORD")
		os.Exit(2)
	}
	breaks, err := check(os.Args[1], ".")
	if err != nil {
		fmt.Fprintln(os.Stderr, "the API could not be read:", err)
		os.Exit(1)
	}
	if len(breaks) > 0 {
		fmt.Fprintf(os.Stderr, "the API is broken:\n- %s\n", strings.Join(breaks, "\n- "))
		os.Exit(1)
	}
}

// check lists the ways in which the module in folder breaks the API in the file record.
func check(record, folder string) ([]string, error) {
	recorded, err := readRecord(record)
	if err != nil {
		return nil, err
	}
	current, err := loadModule(folder)
	if err != nil {
		return nil, err
	}
	recorded.Packages = slices.DeleteFunc(recorded.Packages, isInternal)
	current.Packages = slices.DeleteFunc(current.Packages, isInternal)

	moves := findMoves(recorded, current)
	breaks := checkMoves(moves)
	for _, m := range moves {
		m.undo()
	}
	for _, change := range apidiff.ModuleChanges(recorded, current).Changes {
		if !change.Compatible {
			breaks = append(breaks, change.Message)
		}
	}
	return breaks, nil
}
