package ingest

import (
	"fmt"

	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// CheckInputs refuses a URL, and a folder that holds an index, whose files would pass for documents.
func CheckInputs(paths []string) error {
	for _, path := range paths {
		switch {
		case path == stdinPath:
		case object.IsURL(path):
			return fmt.Errorf("%s is a URL, and add reads only local inputs; copy it here, or use build or plan", object.Show(path))
		case export.Is(path):
			return fmt.Errorf("%s is an export, and add takes only text; build turns an export into a blob", path)
		case segmentdir.Is(path):
			return fmt.Errorf("%s is a segment folder, and add takes only text; the folder to add to comes first, and merge joins folders", path)
		}
	}
	return nil
}
