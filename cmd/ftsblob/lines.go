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
func eachLine(path string, warn func(message string), use func(line string) error) error {
	options := input.Options{Format: input.FormatLines, MayBeEmpty: true, Warn: func(message string) { warn(withoutEncodingFlag(message)) }}
	lines, err := input.Open(context.Background(), []string{path}, options)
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

// withoutEncodingFlag rewords the advice that ends a warning, since only build and add have --encoding.
func withoutEncodingFlag(message string) string {
	advice := strings.LastIndex(message, "; ")
	if advice < 0 || !strings.Contains(message[advice:], "--encoding") {
		return message
	}
	return message[:advice] + "; save the file as UTF-8"
}
