package walk

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Outputs are the files and folders being written, which must never be read.
type Outputs struct {
	local []output
}

type output struct {
	info       fs.FileInfo // nil if it does not exist yet
	path       string      // with links resolved
	tempPrefix string
}

const tempSuffix = ".ftsblob-tmp"

// NewOutputs passes over "" and "-".
func NewOutputs(names ...string) (all Outputs) {
	for _, name := range names {
		if name != "" && name != "-" {
			all.local = append(all.local, newOutput(name))
		}
	}
	return all
}

func newOutput(name string) output {
	o := output{tempPrefix: "." + filepath.Base(name) + "."}
	o.info, _ = os.Stat(name)
	if folder, err := resolve(filepath.Dir(name)); err == nil {
		o.path = filepath.Join(folder, filepath.Base(name))
	}
	return o
}

// Hold reports whether a file or folder on disk is one of them.
func (all Outputs) Hold(info fs.FileInfo) bool {
	return slices.ContainsFunc(all.local, func(o output) bool { return o.info != nil && os.SameFile(o.info, info) })
}

// holdAt is true for their temporary files too.
func (all Outputs) holdAt(resolved string) bool {
	name := filepath.Base(resolved)
	return slices.ContainsFunc(all.local, func(o output) bool {
		return resolved == o.path || strings.HasPrefix(name, o.tempPrefix) && strings.HasSuffix(name, tempSuffix)
	})
}
