package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input"
)

// eachLine calls use for each line of a text file that is not blank, in whatever
// encoding and with whatever line ends it was saved.
func eachLine(path string, use func(line string) error) error {
	lines, err := input.Open(context.Background(), []string{path}, input.Options{Format: input.FormatLines, Warn: func(string) {}})
	if err != nil {
		return err
	}
	defer lines.Close()
	for {
		record, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if len(record.Cells) == 0 || strings.TrimSpace(string(record.Cells[0])) == "" {
			continue
		}
		if err := use(string(record.Cells[0])); err != nil {
			return fmt.Errorf("%s: %w", lines.Where(), err)
		}
	}
}
