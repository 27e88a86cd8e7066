package corpus

import (
	"errors"
	"io"
	"os"
)

// WriteFile names the file only when it is whole, so a cut-off corpus is never measured.
func WriteFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
