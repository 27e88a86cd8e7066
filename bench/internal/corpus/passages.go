package corpus

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
)

// passageBytes cuts linux into more than a million passages.
const passageBytes = 1000

// Passages cuts each line of a corpus into passages. A passage ends at the first space after
// 1,000 bytes, or with its line. Blank ones are left out.
func Passages(w io.Writer, corpus []byte) error {
	out := bufio.NewWriterSize(w, bufferSize)
	for line := range bytes.Lines(corpus) {
		for len(line) > 0 {
			end := min(passageBytes, len(line))
			for end < len(line) && line[end] != ' ' {
				end++
			}
			passage := bytes.TrimSpace(line[:end])
			line = line[end:]
			if len(passage) == 0 {
				continue
			}
			if _, err := fmt.Fprintf(out, "%s\n", passage); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}
