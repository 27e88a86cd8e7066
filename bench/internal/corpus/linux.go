package corpus

import (
	"archive/tar"
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
)

// Linux writes the files of Debian's linux-source-6.1. It needs apt-get, dpkg and xz.
func Linux(w io.Writer) error {
	return withPackageFile("linux-source-6.1", "usr/src/linux-source-6.1.tar.xz", func(file *os.File) error {
		xz := exec.Command("xz", "--decompress", "--stdout")
		xz.Stdin = file
		archive, err := xz.StdoutPipe()
		if err != nil {
			return err
		}
		if err := xz.Start(); err != nil {
			return err
		}
		if err = writeFiles(w, archive); err == nil {
			_, err = io.Copy(io.Discard, archive) // the padding after the last file
		}
		archive.Close() // after a failure, this stops xz
		return errors.Join(err, xz.Wait())
	})
}

// writeFiles writes each regular file of a tar archive as one line.
func writeFiles(w io.Writer, archive io.Reader) error {
	out := bufio.NewWriterSize(w, bufferSize)
	files := tar.NewReader(archive)
	for {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return out.Flush()
		}
		if err != nil {
			return err
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		text, err := io.ReadAll(files)
		if err != nil {
			return err
		}
		for i, c := range text {
			if c == '\n' || c == '\r' {
				text[i] = ' '
			}
		}
		if _, err := out.Write(append(validUTF8(text), '\n')); err != nil {
			return err
		}
	}
}
