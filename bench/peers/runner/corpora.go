package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const udhrBytes = 128 << 20

// unspacedScripts are the UDHR translations that put no spaces between words.
var unspacedScripts = []string{"cmn_hans", "jpn", "khm", "tha"}

// corpus returns the path of a corpus, which it writes if need be and brings into the page cache.
func (r *rig) corpus(ctx context.Context, name string) (string, error) {
	path := filepath.Join(r.corporaDir, name+".txt")
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		if err := writeCorpus(ctx, name, path); err != nil {
			return "", err
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	_, err = io.Copy(io.Discard, file)
	return path, err
}

func writeCorpus(ctx context.Context, name, path string, more ...string) error {
	log.Printf("writing %s", path)
	cmd := command(ctx, append([]string{"go", "run", "./bench/cmd/corpus", name, path}, more...)...)
	cmd.Dir = repoRoot
	_, err := output(cmd)
	return err
}

// writeUDHR repeats the translations with spaces until the file is big enough to time.
func writeUDHR(path, folder string) error {
	translations, err := filepath.Glob(filepath.Join(folder, "*.txt"))
	if err != nil {
		return err
	}
	var text []byte
	for _, translation := range translations {
		if slices.Contains(unspacedScripts, strings.TrimSuffix(filepath.Base(translation), ".txt")) {
			continue
		}
		paragraphs, err := os.ReadFile(translation)
		if err != nil {
			return err
		}
		text = append(text, bytes.TrimSuffix(paragraphs, []byte("\n"))...)
		text = append(text, '\n')
	}
	if len(text) == 0 {
		return errors.New("no translations in " + folder)
	}

	// The copies are streamed, because a child's peak RSS starts from this process's.
	copies := make([]io.Reader, udhrBytes/len(text)+1)
	for i := range copies {
		copies[i] = bytes.NewReader(text)
	}
	return writeFile(path, io.MultiReader(copies...))
}

func writeFile(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}
