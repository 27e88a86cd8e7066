package walk

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// Outputs are the files and folders being written, which must never be read.
type Outputs struct {
	local []output
	urls  []string // without a final slash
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
		if object.IsURL(name) {
			all.urls = append(all.urls, strings.TrimSuffix(name, "/"))
		} else if name != "" && name != "-" {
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

// holdURL reports whether a key or a prefix is one of them, or lies inside one.
func (all Outputs) holdURL(name string) bool {
	return slices.ContainsFunc(all.urls, func(url string) bool {
		rest, ok := strings.CutPrefix(name, url)
		return ok && (rest == "" || rest[0] == '/')
	})
}

// AreURL reports whether a key or a prefix is one of them.
func (all Outputs) AreURL(name string) bool {
	return slices.Contains(all.urls, strings.TrimSuffix(name, "/"))
}

// inside returns those that a walk of a URL can meet, and none that lies around it.
func (all Outputs) inside(root string) (found Outputs) {
	for _, url := range all.urls {
		if strings.HasPrefix(url, object.Join(root, "")) {
			found.urls = append(found.urls, url)
		}
	}
	return found
}
