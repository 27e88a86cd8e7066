package ingest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/ftsblob/ftsblob/cmd/internal/export"
)

// The names that docs/segments.md gives to a segment folder's files.
const manifestName = "ftsblob.manifest"

var folderFilePattern = regexp.MustCompile(`^(ftsblob\.(manifest|lock)|segment-\d{8,}\.(fts|bloom))$`)

func isSegmentFolder(path string) bool {
	_, err := os.Stat(filepath.Join(path, manifestName))
	return err == nil
}

// IsFolderFile reports whether path is in a segment folder, under a name of the
// folder's own. Writing there either damages the folder, or is cleared by its next writer.
func IsFolderFile(path string) bool {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return folderFilePattern.MatchString(filepath.Base(path)) && isSegmentFolder(filepath.Dir(path))
}

// CheckInputs refuses a folder that holds an index, whose files would pass for documents.
func CheckInputs(paths []string) error {
	for _, path := range paths {
		switch {
		case path == "-":
		case export.Is(path):
			return fmt.Errorf("%s is an export, and add takes only text; build turns an export into a blob", path)
		case isSegmentFolder(path):
			return fmt.Errorf("%s is a segment folder, and add takes only text; the folder to add to comes first, and merge joins folders", path)
		}
	}
	return nil
}
