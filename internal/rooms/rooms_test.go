package rooms

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const root = "../.."

func sourcesOf(t *testing.T, tree fs.FS) []source {
	sources, err := readSources(tree)
	require.NoError(t, err)
	require.NotEmpty(t, sources)
	return sources
}

func TestImportsPointUp(t *testing.T) {
	assert.Empty(t, importFaults(sourcesOf(t, os.DirFS(root))))
}

func TestPackagesAreSmall(t *testing.T) {
	assert.Empty(t, crowdedPackages(sourcesOf(t, os.DirFS(root))))
}

func TestPagesAreShort(t *testing.T) {
	faults, err := wordyPages(os.DirFS(root))
	require.NoError(t, err)
	assert.Empty(t, faults)
}

// TestLibraryLinksLittle also sees what comes in by way of another module.
func TestLibraryLinksLittle(t *testing.T) {
	for _, system := range []string{"linux", "darwin", "windows"} {
		list := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", "./fts/...", "./blob/...")
		list.Dir = root
		list.Env = append(os.Environ(), "GOOS="+system, "GOARCH=amd64")
		list.Stderr = os.Stderr
		output, err := list.Output()
		require.NoError(t, err)
		linked := strings.Fields(string(output))
		require.Contains(t, linked, module)
		assert.Subset(t, libraryModules, linked, "on %s", system)
	}
}

func TestRulesForImports(t *testing.T) {
	for _, c := range []struct{ file, imported, want string }{
		{"fts/a.go", module + "/blob", ""},
		{"fts/a.go", module + "/fts/analysis", ""},
		{"blob/internal/one/a.go", module + "/blob/internal/other", ""},
		{"blob/a_test.go", module + "/fts", ""},
		{"internal/testindex/a.go", module + "/fts", ""},
		{"cmd/internal/cli/a.go", "github.com/spf13/cobra", ""},
		{"blob/a.go", module + "/fts", "further down"},
		{"blob/internal/one/a.go", module + "/blob", "further down"},
		{"fts/analysis/a.go", module + "/fts", "further down"},
		{"fts/a_windows.go", module + "/fts/search", "further down"},
		{"internal/run/a.go", module + "/blob", "further down"},
		{"internal/run/a_test.go", module + "/fts", "further down"},
		{"cmd/internal/cli/a.go", module + "/bench", "further down"},
		{"posting/a.go", module + "/internal/testindex", "for tests"},
		{"blob/a.go", "github.com/parquet-go/parquet-go", "must not link"},
		{"fts/segment/a.go", "flag", "must not link"},
		{"blobs/a.go", "fmt", "in no room"},
		{"cmd/other/a.go", "fmt", "in no room"},
		{"a.go", "fmt", "in no room"},
	} {
		text := fmt.Appendf(nil, "//go:build rare\n\npackage p\nimport %q", c.imported)
		faults := importFaults(sourcesOf(t, fstest.MapFS{c.file: {Data: text}}))
		if c.want == "" {
			assert.Empty(t, faults)
		} else {
			assert.Contains(t, strings.Join(faults, "\n"), c.want, "%s imports %s", c.file, c.imported)
		}
	}
}

func TestLimitOnFiles(t *testing.T) {
	sources := []source{{path: "fts/a_test.go"}, {path: "fts/search/a.go"}}
	for i := range 25 {
		sources = append(sources, source{path: fmt.Sprintf("fts/%d.go", i)})
	}
	assert.Empty(t, crowdedPackages(sources))
	assert.Len(t, crowdedPackages(append(sources, source{path: "fts/more.go"})), 1)
}

func TestLimitOnWords(t *testing.T) {
	page := func(words int) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte(strings.Repeat("word\n", words))}
	}
	faults, err := wordyPages(fstest.MapFS{
		"README.md":              page(2501),
		"docs/full.md":           page(2500),
		"docs/long.md":           page(2502),
		"docs/format-compact.md": page(9000),
	})
	require.NoError(t, err)
	assert.Equal(t, []string{
		"docs/long.md has 2502 words, and the limit is 2500",
		"README.md has 2501 words, and the limit is 2500",
	}, faults)
}
