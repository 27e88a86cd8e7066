// Package doubt finds where the start of a text contradicts the way it is read. Its
// functions return what to tell the user, or "".
package doubt

import (
	"bytes"
	"errors"

	"github.com/ftsblob/ftsblob/cmd/internal/input/csvscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/markup"
	"github.com/ftsblob/ftsblob/cmd/internal/input/signature"
)

// Lines is for a text that is read as plain lines because nothing else fits it.
// whole is set if head is all of the text.
func Lines(head []byte, whole bool) string {
	switch {
	case isPartedByZeros(head):
		return `zero bytes seem to part its records; turn them into line ends, as with tr '\0' '\n'`
	case bytes.HasPrefix(head, []byte("\x1e{")):
		return `it is a sequence of JSON texts; take out the separators, as with tr -d '\036'`
	case isJSONArray(head, whole):
		return `it is a JSON array of other things than objects; make records of them, as with jq -c '.[] | {text: .}'`
	case isEscapedTable(head):
		return "it looks like a table with backslash escapes, as PostgreSQL and MySQL write it; --header and --escapes backslash read that"
	}
	return ""
}

func isPartedByZeros(head []byte) bool {
	text := bytes.TrimRight(head, "\x00") // a crash or a tape may pad a file
	return bytes.Count(text, []byte{0}) > bytes.Count(text, []byte{'\n'}) && !bytes.Contains(text, []byte("\x00\x00\x00"))
}

// isJSONArray asks for a string and for the end of the line, which "[1] see above" lacks.
func isJSONArray(head []byte, whole bool) bool {
	head = bytes.TrimSpace(head)
	if !bytes.HasPrefix(head, []byte{'['}) {
		return false
	}
	var scanner jsonscan.Scanner
	length, err := scanner.Scan(head)
	if errors.Is(err, jsonscan.ErrIncomplete) && !whole {
		length = len(head)
	} else if err != nil {
		return false
	}
	restOfLine, _, _ := bytes.Cut(head[length:], []byte{'\n'})
	return bytes.IndexByte(head[:length], '"') >= 0 && len(bytes.TrimSpace(restOfLine)) == 0
}

// isEscapedTable asks for rows of one width, which source code with tabs lacks.
func isEscapedTable(head []byte) bool {
	scanner := csvscan.Scanner{Dialect: csvscan.Dialect{Delimiter: '\t', Quoting: csvscan.Unquoted, Escaping: csvscan.EscapesEverywhere}}
	var clues csvscan.Clues
	var rows, width int
	for len(head) > 0 {
		length, err := scanner.Scan(head, false)
		if err != nil || scanner.EndsData() {
			break
		}
		if rows == 0 {
			width = len(scanner.Fields)
		}
		if width < 2 || len(scanner.Fields) != width || len(scanner.Fields[0].Raw) == 0 {
			return false
		}
		clues.Observe(&scanner)
		head = head[length:]
		rows++
	}
	return rows > 1 && (clues.Null || clues.Control && !clues.Text)
}

// Records is for a text whose name says that it is a table or JSON.
func Records(head []byte) string {
	if kind := signature.OfText(head); kind != nil {
		return kind.Err().Error()
	}
	if markup.IsPage("", head) || markup.Starts(head) && !markup.FitsFirstLine(head) {
		return "this is HTML or XML; a failed download leaves such a page in place of the data"
	}
	return ""
}
