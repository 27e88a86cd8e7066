package corpus

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"regexp"
)

// Gcide writes the entries of Debian's dict-gcide. It needs apt-get and dpkg.
func Gcide(w io.Writer) error {
	return withPackageFile("dict-gcide", "usr/share/dictd/gcide.dict.dz", func(file *os.File) error {
		unzipped, err := gzip.NewReader(file)
		if err != nil {
			return err
		}
		dictionary, err := io.ReadAll(unzipped)
		if err != nil {
			return err
		}
		return writeEntries(w, dictionary)
	})
}

// entryPattern matches a line, and the indented or empty lines that follow it.
var entryPattern = regexp.MustCompile(`.+(?:\n+[ \t].*)*`)

// writeEntries writes each entry as one line, with single spaces between its words.
func writeEntries(w io.Writer, dictionary []byte) error {
	out := bufio.NewWriterSize(w, bufferSize)
	for _, entry := range entryPattern.FindAll(dictionary, -1) {
		words := bytes.Fields(validUTF8(entry))
		if len(words) == 0 {
			continue
		}
		if _, err := out.Write(append(bytes.Join(words, []byte(" ")), '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}
