// Package rooms holds the repository to its layout. It has only tests: they fail on an import that
// points down the table of rooms, on a package or a page that has grown too large, and on a module
// that the library must not link.
package rooms

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

const (
	module = "github.com/ftsblob/ftsblob"

	maxFiles = 25   // in a package, besides its tests
	maxWords = 2500 // on a page
)

// rooms lists the folders of each room. A package is in the room of the nearest folder that holds
// it, and may import from that room and those above.
var rooms = [][]string{
	{"posting", "fst", "sortx", "spillpart", "internal"},
	{"blob/internal"},
	{"blob"},
	{"fts/analysis"},
	{"fts"},
	{"fts/search"},
	{"fts/segment"},
	{"cmd/internal"},
	{"cmd/ftsblob", "cmd/blob-dump", "cmd/ftsblob-spark"},
	{"bench", "tools"}, // no part of the product
}

// libraryModules are all that the rooms above cmd may link. Add one only if it is no command-line,
// Parquet, protobuf or cloud package: a list of those could never be complete.
var libraryModules = []string{
	module,
	"github.com/bits-and-blooms/bitset",
	"github.com/bits-and-blooms/bloom/v3",
	"github.com/blevesearch/mmap-go",
	"github.com/blevesearch/snowballstem",
	"github.com/blevesearch/vellum",
	"github.com/edsrzf/mmap-go",
	"github.com/gofrs/flock",
	"github.com/hashicorp/golang-lru/v2",
	"github.com/klauspost/compress",
	"github.com/klauspost/cpuid/v2",
	"github.com/zeebo/xxh3",
	"golang.org/x/sys",
	"golang.org/x/text",
}

// longPages specify the formats, and take the words that they need.
var longPages = []string{"docs/format-compact.md", "docs/format-infino.md"}

const noRoom = -1

func roomOf(folder string) int {
	for ; folder != "."; folder = path.Dir(folder) {
		for room, folders := range rooms {
			if slices.Contains(folders, folder) {
				return room
			}
		}
	}
	return noRoom
}

func isWithin(name, folder string) bool { return strings.HasPrefix(name+"/", folder+"/") }

func isTestHelper(folder string) bool {
	return strings.HasPrefix(folder, "internal/test") || folder == "cmd/internal/clitest" || folder == "cmd/internal/object/objecttest"
}

// suitsLibrary reports whether the library may import a package.
func suitsLibrary(imported string) bool {
	host, _, _ := strings.Cut(imported, "/")
	if isStandard := !strings.Contains(host, "."); isStandard {
		return imported != "flag"
	}
	return slices.ContainsFunc(libraryModules, func(m string) bool { return isWithin(imported, m) })
}

// source is a Go file, whatever its build tags.
type source struct {
	path    string
	imports []string
}

func (s source) folder() string { return path.Dir(s.path) }
func (s source) isTest() bool   { return strings.HasSuffix(s.path, "_test.go") }

func readSources(tree fs.FS) (sources []source, err error) {
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != ".go":
			return nil
		}
		imports, err := readImports(tree, name)
		sources = append(sources, source{name, imports})
		return err
	})
	return sources, err
}

func readImports(tree fs.FS, name string) (imports []string, err error) {
	text, err := fs.ReadFile(tree, name)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	for _, spec := range file.Imports {
		imported, err := strconv.Unquote(spec.Path.Value)
		if err != nil {
			return nil, err
		}
		imports = append(imports, imported)
	}
	return imports, nil
}

func importFaults(sources []source) (faults []string) {
	for _, s := range sources {
		if roomOf(s.folder()) == noRoom {
			faults = append(faults, s.path+" is in no room")
			continue
		}
		for _, imported := range s.imports {
			if why := s.objectionTo(imported); why != "" {
				faults = append(faults, fmt.Sprintf("%s imports %s, %s", s.path, imported, why))
			}
		}
	}
	return faults
}

// objectionTo says what is wrong with an import, if anything.
func (s source) objectionTo(imported string) string {
	room := roomOf(s.folder())
	target, isOurs := strings.CutPrefix(imported, module+"/")
	switch {
	case isTestHelper(s.folder()):
		return ""
	case s.isTest() && !isWithin(s.folder(), "internal"):
		return "" // a test may make its data with any package, such as a blob with the builder
	case isOurs && roomOf(target) > room:
		return "which is further down the table"
	case s.isTest():
		return ""
	case isOurs && isTestHelper(target):
		return "which is for tests"
	case room < roomOf("cmd/internal") && !suitsLibrary(imported):
		return "which the library must not link"
	}
	return ""
}

func crowdedPackages(sources []source) (faults []string) {
	files := map[string]int{}
	for _, s := range sources {
		if !s.isTest() {
			files[s.folder()]++
		}
	}
	for folder, count := range files {
		if count > maxFiles {
			faults = append(faults, fmt.Sprintf("%s has %d Go files, and the limit is %d", folder, count, maxFiles))
		}
	}
	return faults
}

// wordyPages counts words as wc does.
func wordyPages(tree fs.FS) (faults []string, err error) {
	pages, err := fs.Glob(tree, "docs/*.md")
	if err != nil {
		return nil, err
	}
	for _, page := range append(pages, "README.md") {
		text, err := fs.ReadFile(tree, page)
		if err != nil {
			return nil, err
		}
		words := len(strings.Fields(string(text)))
		if words > maxWords && !slices.Contains(longPages, page) {
			faults = append(faults, fmt.Sprintf("%s has %d words, and the limit is %d", page, words, maxWords))
		}
	}
	return faults, nil
}
